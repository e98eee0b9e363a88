import { takeUntil } from 'rxjs';
import { AuthError } from './auth-error';
import { sleep, within } from './clock';
import type { SessionOptions } from './session-options';
import type { SessionParts } from './session-parts';
import {
  anotherLogin,
  areStrangers,
  endOf,
  isUsable,
  withTokens,
  type SessionRecord,
} from './session-record';
import { checkTokens, tokensOf } from './tokens';

const TRIES = 3;
const FIRST_BACK_OFF_MS = 400;
/** After the last try, the next need waits out the back-off, but no longer than this. */
const LONGEST_PAUSE_MS = 5000;
const LONGEST_RETRY_AFTER_MS = 300_000;

/** One need for a new token. */
export interface Need {
  /** The record whose token has to be replaced. */
  readonly from: SessionRecord;
  /** No try begins after this time. */
  readonly deadline: number;
  /** The app has asked for it, so a `Retry-After` that reaches past the deadline is not obeyed. */
  readonly insists: boolean;
  /** Whether the need has gone: some tab has a new token, or the login is over. */
  isMet(): boolean;
  /** Told of each try that fails. */
  failed(error: unknown): void;
}

/** Resolves when the need is met and the result is saved. Rejects with the last try's error. */
export type Refresh = (need: Need) => Promise<void>;

/** The refresh, step by step: wait, lock, catch up, call, save, retry. */
export function createRefresh(
  { server, storage, tabs, clock, timeoutMs, tryTimeoutMs }: SessionOptions,
  { state, records, turns, cookieCalls, revocation }: SessionParts,
): Refresh {
  let pause: { from: SessionRecord; until: number } | undefined;

  return async ({ from, deadline, insists, isMet, failed }) => {
    const { login } = from;
    /** The counter with the time until which the server has asked all tabs to keep away. */
    const quietCounter = `quiet:${login}`;
    let tries = 0;
    let started = false;
    let delayMs = pause?.from === from ? Math.min(pause.until - clock.now(), LONGEST_PAUSE_MS) : 0;

    while (!isMet()) {
      if (delayMs > 0) await sleep(clock, delayMs, state.when(isMet));
      const hold = new AbortController();
      try {
        await lock(hold.signal);
        if (isMet()) return;
        await cookieCalls.quiet(isMet);
        const counters = await turns.catchUp(from);
        if (isMet()) return;
        delayMs = quietTime(counters.get(quietCounter));
        if (delayMs > 0) continue;
        const base = state.current();
        const end = deadEnd(base, counters.get(login));
        if (end) return void (await records.commit(end));
        const next = await call(base);
        // An answer that was kept for a page that vanished may have expired since.
        const isEnough = !next || !!next.ended || isUsable(next, clock.now());
        if (next) await save(base, next);
        if (isEnough) return;
        countTry(new AuthError('invalid_tokens'));
      } catch (error) {
        if (isMet()) return;
        delayMs = await planRetry(error);
      } finally {
        hold.abort();
      }
    }

    function lock(signal: AbortSignal) {
      const limitMs = Math.min(deadline - clock.now(), timeoutMs);
      return within(clock, limitMs, state.when(isMet), turns.lock(login, signal));
    }

    /** What is left of a `Retry-After` that any tab was given. Throws if that is too long. */
    function quietTime(until = 0): number {
      const leftMs = until - clock.now();
      // More than the longest is the trace of a clock set back.
      if (leftMs <= 0 || leftMs > LONGEST_RETRY_AFTER_MS) return 0;
      if (until < deadline) return leftMs;
      if (insists) return 0;
      tries = TRIES;
      throw new AuthError('timeout');
    }

    /** The login's end, if there is nothing that could be presented to the server. */
    function deadEnd(base: SessionRecord, latestRev = 0): SessionRecord | undefined {
      // Presenting a token that a tab out of reach has spent would sign that tab out as well.
      // Under no login's name, this ending does not reach it.
      const isCutOff = storage?.reach === 'tab' || records.isSuperseded();
      if (isCutOff && base.rev < latestRev) {
        return endOf({ login: '', order: base.order + 1 }, 'expired');
      }
      return server.canRefresh(tokensOf(base)) ? undefined : endOf(base, 'expired');
    }

    /** The record that the server's answer leads to. Throws if it is worth another try. */
    async function call(base: SessionRecord): Promise<SessionRecord | undefined> {
      if (!started) state.emit({ type: 'refresh_started' });
      started = true;
      // After a logout the answer is still read, to revoke its tokens.
      const answer = server.refresh(base).pipe(takeUntil(state.when(state.isClosed)));
      // Where only a live token is renewed, the next page must not wait until the new one has died.
      const noteMs = server.renewsOnlyLive && base.lifeMs ? base.lifeMs / 2 : tryTimeoutMs;
      try {
        const grant = await cookieCalls.track(
          'refresh',
          within(clock, tryTimeoutMs, answer),
          noteMs,
        );
        checkTokens(grant.tokens, ({ accessToken }) => accessToken || server.usesCookies);
        const next = { ...withTokens(base, grant, clock.now()), rev: base.rev + 1 };
        // Cookies can be replaced behind the session's back.
        const isOthers = server.usesCookies && areStrangers(next, base);
        return isOthers ? anotherLogin(next, clock.random()) : next;
      } catch (error) {
        if (!server.isRejection(error)) throw error;
        // Where no lock could be had, the token may have been refused because another tab renewed it.
        await records.sync();
        return state.current().rev > base.rev ? undefined : endOf(base, 'refused');
      }
    }

    async function save(base: SessionRecord, next: SessionRecord) {
      const saved = await turns.save(base, next);
      if (saved) server.saved?.(base);
      if (!next.ended && !state.isLive(login)) revocation.dropped(next);
    }

    /** Throws the error after the last try. */
    function countTry(error: unknown) {
      tries++;
      if (tries >= TRIES) throw error;
    }

    /** The delay before the next try. Throws the error if there is to be none. */
    async function planRetry(error: unknown): Promise<number> {
      failed(error);
      const askedMs = Math.min(server.retryAfter(error), LONGEST_RETRY_AFTER_MS);
      const backOffMs = FIRST_BACK_OFF_MS * (tries + 1) * (1 + clock.random());
      const delayMs = Math.round(Math.max(backOffMs, askedMs));
      pause = { from, until: clock.now() + Math.min(delayMs, LONGEST_PAUSE_MS) };
      if (askedMs > 0) await tabs.raise(quietCounter, clock.now() + askedMs);
      if (clock.now() + delayMs >= deadline) throw error;
      countTry(error);
      state.emit({ type: 'refresh_retried', attempt: tries + 1, delayMs });
      return delayMs;
    }
  };
}
