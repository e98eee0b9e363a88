import { ignore, within, type Clock } from './clock';

/** How long a store, or another tab, may take to answer. */
export const PATIENCE_MS = 3000;

/**
 * Wraps calls to storage that may fail or hang: the result is then undefined. After one call has
 * hung, calls are still made but nobody waits for them, until one of them comes back.
 */
export function createWatchdog(
  clock: Clock,
  report: (reason: 'failed' | 'timeout') => void = ignore,
): <T>(call: Promise<T>) => Promise<T | undefined> {
  let hanging = false;
  return async (call) => {
    const outcome = call
      .catch(() => {
        report('failed');
        return undefined;
      })
      .finally(() => {
        hanging = false;
      });
    if (hanging) return undefined;
    return within(clock, PATIENCE_MS, outcome).catch(() => {
      hanging = true;
      report('timeout');
      return undefined;
    });
  };
}
