import { Observable, Subject, takeUntil } from 'rxjs';
import { within } from './clock';
import type { CookieCalls } from './cookie-calls';
import type { SessionOptions } from './session-options';
import { areStrangers, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';

const ECHO_MS = 5000;

/** Tells the server of every token that the session lets go of, where that harms no live login. */
export interface Revocation {
  /** Logs the record's login out at the server. True if that was confirmed. Never fails. */
  logOut(record: SessionRecord): Promise<boolean>;
  /**
   * Whether a logout call is out, or has just been refused. An app that logs out on every 401 would
   * else answer that refusal with another call.
   */
  hasJustTold(): boolean;
  /** Revokes a login that `login()` has replaced. */
  replaced(record: SessionRecord): void;
  /** Takes tokens that turned up after their login had ended, such as those of a late rotation. */
  dropped(record: SessionRecord): void;
  /** A login is being sent, so no further call of a logout may be: it would clear the cookies. */
  yieldToLogin(): void;
}

export function createRevocation(
  { server, storage, clock, timeoutMs }: SessionOptions,
  state: SessionState<unknown>,
  cookieCalls: CookieCalls,
): Revocation {
  /** The logins that were given up on purpose, with the tokens of theirs that are seen to. */
  const abandoned = new Map<string, Set<string | undefined>>();
  /** What could not be revoked beside a live login. It waits for that one's logout. */
  const leftovers: SessionRecord[] = [];
  const loginsBegun = new Subject<void>();
  /** The last logout call since a login began, and until when it needs no repeat. */
  let lastCall: { until: number } | undefined;

  /** Notes the record's lasting token, and says whether it is new. */
  function abandon({ login, refreshToken, accessToken }: SessionRecord): boolean {
    const tokens = abandoned.get(login) ?? new Set();
    const isNew = !tokens.has(refreshToken ?? accessToken);
    abandoned.set(login, tokens.add(refreshToken ?? accessToken));
    return isNew;
  }

  function tell(record: SessionRecord): Promise<boolean> {
    let call = server.logout(record);
    if (server.usesCookies) {
      const replaced = state.when(() => !state.current().ended && !state.isLive(record.login));
      call = call.pipe(takeUntil(loginsBegun), takeUntil(replaced));
    }
    const finished = new Observable<boolean>((subscriber) => {
      let answered = false;
      const subscription = call.subscribe({
        next: () => (answered = true),
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.next(answered),
      });
      subscriber.add(state.when(state.isClosed).subscribe(() => subscriber.next(false)));
      // An app that is destroyed stops waiting, and lets its call go on.
      return () => {
        if (!state.isClosed()) subscription.unsubscribe();
      };
    });
    const mine = { until: Infinity };
    lastCall = mine;
    return cookieCalls
      .track('logout', within(clock, timeoutMs, finished))
      .finally(() => (mine.until = 0))
      .catch((error?: { status?: number }) => {
        const status = error?.status ?? 0;
        if (status >= 400 && status < 500) mine.until = clock.now() + ECHO_MS;
        state.emit({ type: 'logout_unconfirmed', status });
        return false;
      });
  }

  /**
   * Some servers end all of a user's logins at a logout, and some clear a cookie. So beside a live
   * login, only another user's refresh token is revoked.
   */
  function retire(record: SessionRecord) {
    if (server.usesCookies || !abandon(record)) return;
    const live = state.current();
    if (live.ended || (record.refreshToken && areStrangers(record, live))) void tell(record);
    else leftovers.push(record);
  }

  return {
    async logOut(record) {
      abandon(record);
      const [confirmed] = await Promise.all([tell(record), ...leftovers.splice(0).map(tell)]);
      return confirmed;
    },
    replaced(record) {
      // A duplicate of this tab goes on with that login.
      if (storage?.reach !== 'tab') retire(record);
    },
    dropped(record) {
      if (abandoned.has(record.login)) retire(record);
    },
    hasJustTold: () => !!lastCall && clock.now() < lastCall.until,
    yieldToLogin() {
      lastCall = undefined;
      loginsBegun.next();
    },
  };
}
