import { AuthError } from './auth-error';
import { ignore, within } from './clock';
import type { RecordSync } from './record-sync';
import { createRefresh } from './refresh';
import type { SessionOptions } from './session-options';
import { timeLeft, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import { tokensOf } from './tokens';

const EARLIEST_RENEWAL_MS = 60_000;

/** Decides when a token is renewed, and makes one renewal of everybody's need for it. */
export interface Renewal {
  /** Resolves when the token is renewed or its login is over; else `refresh_unavailable`. */
  renew(): Promise<void>;
  /** The renewal under way, if any. */
  running(): Promise<void> | undefined;
  /** Notes that the API turned this record's token down. No matter if it has been replaced. */
  distrust(record: SessionRecord): void;
  /** What to wait for before the current token is used; undefined if it can go out at once. */
  beforeUse(): Promise<void> | undefined;
}

export function createRenewal(
  options: SessionOptions,
  state: SessionState<unknown>,
  records: RecordSync,
): Renewal {
  const { server, clock, timeoutMs } = options;
  const refresh = createRefresh(options, state, records);
  let running: { from: SessionRecord; done: Promise<void> } | undefined;
  /** Renewals take turns within the tab too, because there may be no lock to make them. */
  let queue: Promise<unknown> = Promise.resolve();
  /** The record whose access token the API has turned down. */
  let refused: SessionRecord | undefined;

  function renew(): Promise<void> {
    const from = state.current();
    if (running?.from === from) return running.done;
    const deadline = clock.now() + timeoutMs;
    // The waiters' time limit does not cut the call short: its answer may be the only copy.
    const work = queue.then(() => refresh({ from, deadline }));
    queue = work.catch(ignore);
    const ended = state.when(() => !state.isLive(from.login));
    const done = within(clock, timeoutMs, work, ended)
      .catch((error: unknown) => {
        state.emit({ type: 'refresh_failed' });
        // One endpoint's stray 401 must not hold up the others for as long as the refresh is down.
        if (refused === from) refused = undefined;
        throw new AuthError('refresh_unavailable', undefined, { cause: server.redact(error) });
      })
      .finally(() => {
        if (running?.done === done) running = undefined;
      });
    running = { from, done };
    return done;
  }

  return {
    renew,

    running: () => running?.done,

    distrust(record) {
      if (record === state.current()) refused = record;
    },

    beforeUse() {
      const record = state.current();
      if (record === refused || record.needsToken) return renew();
      const left = timeLeft(record, clock.now());
      const margin = Math.min((record.lifeMs ?? 0) / 4, EARLIEST_RENEWAL_MS);
      if (left > margin || !server.canRefresh(tokensOf(record))) return undefined;
      if (left <= 0) return renew();
      if (!server.renewsOnlyExpired) renew().catch(ignore);
      return undefined;
    },
  };
}
