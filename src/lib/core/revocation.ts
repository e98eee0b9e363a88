import { Observable, Subject, takeUntil } from 'rxjs';
import { within } from './clock';
import type { CookieCalls } from './cookie-calls';
import type { SessionOptions } from './session-options';
import type { SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import { claimsOf } from './tokens';
import { PATIENCE_MS } from './watchdog';

/** Tells the server of every token that the session lets go of, where that harms no live login. */
export interface Revocation {
  /** Logs the record's login out at the server. True if that was confirmed. Never fails. */
  logOut(record: SessionRecord): Promise<boolean>;
  /** Revokes a login that `login()` has replaced. */
  replaced(record: SessionRecord): void;
  /** Takes tokens that turned up after their login had ended, such as those of a late rotation. */
  dropped(record: SessionRecord): void;
  /** Gives up on logout calls whose late answer would clear the cookies of a login that begins. */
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

  /** Notes the record's lasting token, and says whether it is new. */
  function abandon({ login, refreshToken, accessToken }: SessionRecord): boolean {
    const tokens = abandoned.get(login) ?? new Set();
    const isNew = !tokens.has(refreshToken ?? accessToken);
    abandoned.set(login, tokens.add(refreshToken ?? accessToken));
    return isNew;
  }

  function tell(record: SessionRecord): Promise<boolean> {
    let call = cookieCalls.track(server.logout(record), PATIENCE_MS);
    if (server.usesCookies) {
      const replaced = state.when(() => !state.current().ended && !state.isLive(record.login));
      call = call.pipe(takeUntil(loginsBegun), takeUntil(replaced));
    }
    const finished = new Observable<boolean>((subscriber) => {
      let answered = false;
      return call.subscribe({
        next: () => (answered = true),
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.next(answered),
      });
    });
    return within(clock, timeoutMs, finished).catch((error?: { status?: number }) => {
      state.emit({ type: 'logout_unconfirmed', status: error?.status ?? 0 });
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
    const [was, is] = [record, live].map((each) => claimsOf(each)?.['sub']);
    const isStranger = record.refreshToken && was != null && is != null && was !== is;
    if (live.ended || isStranger) void tell(record);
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
    yieldToLogin: () => loginsBegun.next(),
  };
}
