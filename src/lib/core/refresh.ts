import { takeUntil } from 'rxjs';
import { sleep, within } from './clock';
import type { RecordSync } from './record-sync';
import type { SessionOptions } from './session-options';
import { endOf, isUsable, withTokens, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import { checkTokens, tokensOf } from './tokens';
import { PATIENCE_MS } from './watchdog';

const TRIES = 3;
const FIRST_BACK_OFF_MS = 400;
const LONGEST_PAUSE_MS = 5000;
/** With no shared counter, the message to the other tabs gets this head start on the lock. */
const HEAD_START_MS = 250;

/** One need for a new token. */
export interface Need {
  /** The record whose token has to be replaced. */
  readonly from: SessionRecord;
  /** No try begins after this time. */
  readonly deadline: number;
}

/** Resolves when the need is met, by this tab or another, or its login is over. */
export type Refresh = (need: Need) => Promise<void>;

/** The refresh, step by step: wait, lock, catch up, call, save, retry. */
export function createRefresh(
  { server, storage, tabs, clock, timeoutMs, tryTimeoutMs }: SessionOptions,
  state: SessionState<unknown>,
  records: RecordSync,
): Refresh {
  const ownStore = storage?.reach === 'tab';
  let pause: { from: SessionRecord; until: number } | undefined;

  return async ({ from, deadline }) => {
    const { login } = from;
    let called = false;
    let delayMs = pause?.from === from ? Math.min(pause.until - clock.now(), LONGEST_PAUSE_MS) : 0;

    for (let attempt = 1; ; attempt++) {
      await wait(delayMs);
      if (isMet()) return;
      const hold = new AbortController();
      try {
        await lock(hold.signal);
        if (isMet()) return;
        const latestRev = await catchUp();
        if (isMet()) return;
        const base = state.current();
        const next = deadEnd(base, latestRev) ?? (await call(base));
        if (next) await save(base, next);
        return;
      } catch (error) {
        if (isMet()) return;
        delayMs = planRetry(error, attempt);
      } finally {
        hold.abort();
      }
    }

    /** Whether the need has gone, through another tab's refresh or the login's end. */
    function isMet() {
      const record = state.current();
      return !state.isLive(login) || (record !== from && isUsable(record, clock.now()));
    }

    async function wait(ms: number) {
      if (ms > 0) await sleep(clock, ms, state.when(isMet));
    }

    function lock(signal: AbortSignal) {
      const limit = Math.min(deadline - clock.now(), timeoutMs);
      return within(clock, limit, state.when(isMet), tabs.lock(login, signal));
    }

    /**
     * Holding the lock does not make the store up to date: localStorage lags, and a duplicated
     * sessionStorage never catches up. The counter tells, and the other tabs supply the record.
     */
    async function catchUp(): Promise<number> {
      const [latestRev = 0] = await Promise.all([tabs.read(login), records.sync()]);
      const caughtUp = () => {
        const record = state.current();
        const awaitsToken = record.needsToken && record !== from;
        return !state.isLive(login) || (record.rev >= latestRev && !awaitsToken);
      };
      if (!caughtUp()) {
        records.announce();
        await within(clock, PATIENCE_MS, state.when(caughtUp)).catch(records.sync);
      }
      return latestRev;
    }

    /** The login's end, if there is nothing that could be presented to the server. */
    function deadEnd(base: SessionRecord, latestRev: number): SessionRecord | undefined {
      // Presenting a token that an absent duplicate has spent would get that tab signed out as well.
      // Under no login's name, this ending stays in this tab.
      if (ownStore && base.rev < latestRev) {
        return endOf({ login: '', order: base.order + 1 }, 'expired');
      }
      return server.canRefresh(tokensOf(base)) ? undefined : endOf(base, 'expired');
    }

    /** The record that the server's answer leads to. Throws if it is worth another try. */
    async function call(base: SessionRecord): Promise<SessionRecord | undefined> {
      if (!called) state.emit({ type: 'refresh_started' });
      called = true;
      try {
        const ended = state.when(() => !state.isLive(login));
        const answer = server.refresh(tokensOf(base)).pipe(takeUntil(ended));
        const tokens = checkTokens(
          await within(clock, tryTimeoutMs, answer),
          ({ accessToken }) => accessToken || server.usesCookies,
        );
        return { ...withTokens(base, tokens, clock.now()), rev: base.rev + 1 };
      } catch (error) {
        if (!server.isRejection(error)) throw error;
        // Where no lock could be had, the token may have been refused because another tab renewed it.
        await records.sync();
        return state.current().rev > base.rev ? undefined : endOf(base, 'refused');
      }
    }

    /** Tells the store, the other tabs and the counter, all before the lock is let go. */
    async function save(base: SessionRecord, next: SessionRecord) {
      await records.commit(next);
      if (next.ended === 'expired') return;
      // A duplicate may go on with its copy of a refresh token that did not rotate.
      const outdates = !ownStore || next.refreshToken !== base.refreshToken;
      const counted = await tabs.raise(login, outdates ? base.rev + 1 : 0);
      if (counted === undefined) await sleep(clock, HEAD_START_MS);
    }

    /** The delay before the next try. Throws the error if there is to be none. */
    function planRetry(error: unknown, attempt: number): number {
      const backOff = FIRST_BACK_OFF_MS * attempt * (1 + clock.random());
      const delayMs = Math.round(Math.max(backOff, server.retryAfter(error)));
      if (attempt === TRIES || clock.now() + delayMs >= deadline) {
        pause = { from, until: clock.now() + Math.min(delayMs, LONGEST_PAUSE_MS) };
        throw error;
      }
      state.emit({ type: 'refresh_retried', attempt: attempt + 1, delayMs });
      return delayMs;
    }
  };
}
