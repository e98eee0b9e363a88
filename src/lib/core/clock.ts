import { first, from, mergeAll, NEVER, Observable, takeUntil, type ObservableInput } from 'rxjs';
import { AuthError } from './auth-error';

/** Time and chance, as one seam that tests replace. */
export interface Clock {
  now(): number;
  random(): number;
  /** Calls back once after `ms`. Returns a function that cancels. */
  after(ms: number, callback: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  random: () => Math.random(),
  after(ms, callback) {
    const timer = setTimeout(callback, ms);
    return () => clearTimeout(timer);
  },
};

export const ignore = (): undefined => undefined;

/** The first value of any source, or a `timeout` error. Either way all are unsubscribed. */
export function within<T>(clock: Clock, ms: number, ...sources: ObservableInput<T>[]): Promise<T> {
  const limit = new Observable((subscriber) =>
    clock.after(ms, () => subscriber.error(new AuthError('timeout'))),
  );
  return new Promise((next, error) =>
    from(sources).pipe(mergeAll(), takeUntil(limit), first()).subscribe({ next, error }),
  );
}

/** Resolves after `ms`, or as soon as one of the `alarms` emits. */
export const sleep = (clock: Clock, ms: number, ...alarms: ObservableInput<unknown>[]) =>
  within(clock, ms, NEVER, ...alarms).catch(ignore);
