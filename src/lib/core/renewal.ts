import { AuthError } from './auth-error';
import { ignore, within } from './clock';
import type { RecordSync } from './record-sync';
import { takeTurn, tokensOf } from './refresh-turn';
import type { SessionOptions } from './session-options';
import { timeLeft, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';

const TRIES = 3;
const FIRST_BACK_OFF_MS = 400;
const LONGEST_PAUSE_MS = 5000;
const EARLIEST_RENEWAL_MS = 60_000;

/** Decides when a token is renewed, and makes one renewal of everybody's need for it. */
export function createRenewal(options: SessionOptions, state: SessionState, sync: RecordSync) {
  const { server, tabs, clock, timeoutMs } = options;
  let running: { from: SessionRecord; done: Promise<void> } | undefined;
  /** Renewals take turns within the tab too, because there may be no lock to make them. */
  let queue: Promise<unknown> = Promise.resolve();
  /** The record whose access token the API has turned down. */
  let refused: SessionRecord | undefined;
  let pause: { from: SessionRecord; until: number } | undefined;

  const isUsable = (record: SessionRecord) =>
    !record.needsToken && timeLeft(record, clock.now()) > 0;

  async function run(from: SessionRecord, deadline: number) {
    const settled = () =>
      !state.isLive(from.login) || (state.current() !== from && isUsable(state.current()));
    let delayMs = pause?.from === from ? Math.min(pause.until - clock.now(), LONGEST_PAUSE_MS) : 0;
    let calls = 0;
    const calling = () => calls++ || state.emit({ type: 'refresh_started' });

    for (let attempt = 1; ;) {
      if (delayMs > 0) await within(clock, delayMs, state.when(settled)).catch(ignore);
      if (settled()) return;
      const hold = new AbortController();
      try {
        const turn = tabs.lock(from.login, hold.signal);
        await within(clock, Math.min(deadline - clock.now(), timeoutMs), state.when(settled), turn);
        if (!settled()) await takeTurn(options, state, sync, from, settled, calling);
        return;
      } catch (error) {
        if (settled()) return;
        const backOff = FIRST_BACK_OFF_MS * attempt * (1 + clock.random());
        delayMs = Math.round(Math.max(backOff, server.retryAfter(error)));
        if (++attempt > TRIES || clock.now() + delayMs >= deadline) {
          pause = { from, until: clock.now() + Math.min(delayMs, LONGEST_PAUSE_MS) };
          throw error;
        }
        state.emit({ type: 'refresh_retried', attempt, delayMs });
      } finally {
        hold.abort();
      }
    }
  }

  /** Resolves when the token is renewed or its login is over; else `refresh_unavailable`. */
  function renew(): Promise<void> {
    const from = state.current();
    if (running?.from === from) return running.done;
    const deadline = clock.now() + timeoutMs;
    // The waiters' time limit does not cut the call short: its answer may be the only copy.
    const work = queue.then(() => run(from, deadline));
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

    /** The renewal under way, if any. */
    running: () => running?.done,

    /** Notes that the API turned this record's token down. No matter if it has been replaced. */
    distrust(record: SessionRecord) {
      if (record === state.current()) refused = record;
    },

    /** What to wait for before the current token is used; undefined if it can go out at once. */
    beforeUse(): Promise<void> | undefined {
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
