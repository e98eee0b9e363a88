import { sleep, within } from './clock';
import type { RecordSync } from './record-sync';
import type { SessionOptions } from './session-options';
import type { SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import { PATIENCE_MS } from './watchdog';

/** With no shared counter, the message to the other tabs gets this head start on the lock. */
const HEAD_START_MS = 250;

/** The steps around every change of a login's tokens: lock, catch up, and save. */
export interface Turns {
  /** Resolves when nobody else, in any tab, has this name's turn. Aborting ends the turn. */
  lock(name: string, signal: AbortSignal): Promise<unknown>;
  /** Brings this tab's copy of the login of `from` up to date, and returns the shared counters. */
  catchUp(from: SessionRecord): Promise<ReadonlyMap<string, number>>;
  /** Tells the store, the other tabs and the counter. True if the store has it. */
  save(base: SessionRecord, next: SessionRecord): Promise<boolean>;
}

export function createTurns(
  { storage, tabs, clock }: SessionOptions,
  state: SessionState<unknown>,
  records: RecordSync,
): Turns {
  /** Turns are taken within the tab too, because there may be no lock to make them. */
  const queues = new Map<string, Promise<unknown>>();

  return {
    async lock(name, signal) {
      const earlier = queues.get(name);
      const over = new Promise((resolve) => signal.addEventListener('abort', resolve));
      queues.set(
        name,
        over.then(() => earlier),
      );
      await earlier;
      if (!signal.aborted) await tabs.lock(name, signal);
    },

    // Holding the lock does not make the store up to date: localStorage lags, and a duplicated
    // sessionStorage never catches up. The counter tells, and the other tabs supply the record.
    async catchUp(from) {
      const [counters = new Map<string, number>()] = await Promise.all([
        tabs.counters(),
        records.sync(),
      ]);
      const latestRev = counters.get(from.login) ?? 0;
      const caughtUp = () => {
        const record = state.current();
        const awaitsToken = record.needsToken && record !== from;
        return !state.isLive(from.login) || (record.rev >= latestRev && !awaitsToken);
      };
      if (!caughtUp()) {
        records.announce();
        await within(clock, PATIENCE_MS, state.when(caughtUp)).catch(records.sync);
      }
      return counters;
    },

    async save(base, next) {
      const saved = await records.commit(next);
      // A duplicate may go on with its copy of a refresh token that did not rotate.
      const outdates = storage?.reach !== 'tab' || next.refreshToken !== base.refreshToken;
      const counted = await tabs.raise(base.login, outdates ? Math.max(next.rev, base.rev + 1) : 0);
      if (!counted) await sleep(clock, HEAD_START_MS);
      return saved;
    },
  };
}
