import { defaultIfEmpty, map, takeUntil } from 'rxjs';
import { AuthError } from './auth-error';
import { within } from './clock';
import { fingerprint } from './fingerprint';
import type { SessionOptions } from './session-options';
import type { SessionParts } from './session-parts';
import { anotherLogin, isSameProfile, type SessionRecord } from './session-record';

/**
 * Where the API knows its user by a cookie, the cookie can change without the record: a login was
 * cut short, or the server began a session of its own. The server is then asked whose it is.
 */
export interface CookieDoubt {
  /** Asks once, although nothing speaks against the record. */
  suspect(): Promise<void>;
  /** Undefined if there is no doubt. Rejects with `refresh_unavailable` if one is left. */
  settle(): Promise<void> | undefined;
}

export function createCookieDoubt(
  { server, notes, clock, timeoutMs, tryTimeoutMs }: SessionOptions,
  { state, records, turns }: SessionParts,
): CookieDoubt {
  let suspected: string | undefined;
  let running: Promise<void> | undefined;

  const isNoted = (login: string) => notes.get('switch') === login;
  const isInDoubt = (login: string) =>
    state.isLive(login) && (suspected === login || isNoted(login));

  async function compare(record: SessionRecord, claims: object | undefined) {
    // If the server knows nobody, a refresh or the session's end will follow.
    if (!claims) return;
    const isSame =
      isSameProfile(claims, record.claims) ??
      (!isNoted(record.login) || fingerprint(claims) === fingerprint(record.claims));
    if (!isSame) await records.commit(anotherLogin({ ...record, claims }, clock.random()));
    notes.remove('switch');
  }

  async function ask(record: SessionRecord) {
    const { login } = record;
    const hold = new AbortController();
    try {
      // A login that is still running holds this lock, and may yet take its note back.
      const isOver = state.when(() => !state.isLive(login));
      await within(clock, timeoutMs, isOver, turns.lock(login, hold.signal));
      await records.sync();
      if (!isInDoubt(login) || !server.identify) return;
      const claims = server.identify().pipe(
        map(({ tokens }) => tokens.claims),
        takeUntil(isOver),
        defaultIfEmpty(undefined),
      );
      await compare(record, await within(clock, tryTimeoutMs, claims));
    } catch (error) {
      const { status = 0 } = error as { status?: number };
      const isAnswer = status >= 400 && status < 500 && status !== 408 && status !== 429;
      if (isAnswer || !isNoted(login)) return;
      throw new AuthError('refresh_unavailable', undefined, { cause: server.redact(error) });
    } finally {
      suspected = undefined;
      hold.abort();
    }
  }

  function settle() {
    const record = state.current();
    // A token names its user itself, and the next refresh will tell if the cookie is another's.
    const hasToken = record.accessToken || record.needsToken;
    if (!server.identify || hasToken || !isInDoubt(record.login)) return undefined;
    running ??= ask(record).finally(() => (running = undefined));
    return running;
  }

  return {
    settle,
    async suspect() {
      suspected = state.current().login;
      await settle();
    },
  };
}
