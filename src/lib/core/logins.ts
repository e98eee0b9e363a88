import { EMPTY, of, Subject, switchMap, takeUntil, type Observable } from 'rxjs';
import { AuthError } from './auth-error';
import { ignore, within } from './clock';
import { fingerprint } from './fingerprint';
import type { SessionOptions } from './session-options';
import type { SessionParts } from './session-parts';
import { newLogin, orderAfter, withTokens, type SessionRecord } from './session-record';
import { checkTokens, isObject, type Grant, type Tokens } from './tokens';

/** How a login begins. Each way rejects with `session_ended` if it is overtaken. */
export interface Logins {
  /** Emits just before a `login()` of this tab takes effect. */
  readonly answers: Observable<{ login: string; answer: unknown }>;
  /** Resolves with the server's answer. The same login, while it runs, is made only once. */
  login(credentials: unknown, options: { remember?: boolean; path?: string }): Promise<unknown>;
  start(tokens: Tokens, remember?: boolean): Promise<unknown>;
  /** Adopts a session that the server began, if there is one. Never fails. */
  discover(): Promise<unknown>;
  /** While the browser's cookies may already be the next user's: resolves when that is settled. */
  switching(): Promise<unknown> | undefined;
}

export function createLogins(
  { server, storage, notes, clock, timeoutMs, tryTimeoutMs }: SessionOptions,
  { state, records, turns, cookieCalls, revocation }: SessionParts,
): Logins {
  const answers = new Subject<{ login: string; answer: unknown }>();
  let running: { same?: string; overtaken(): boolean; done: Promise<unknown> } | undefined;
  let switching: Promise<unknown> | undefined;
  let hasBegun = false;

  /** @param revokes the login that this one replaces has no further use */
  function begin(source: Observable<Grant>, remember: boolean, revokes: boolean, same?: string) {
    if (!storage) return Promise.resolve();
    if (same && running?.same === same && !running.overtaken()) return running.done;
    hasBegun = true;
    const overtaken = state.overtake(clock.now());
    const swapsCookies = revokes && server.usesCookies;
    const hold = new AbortController();

    const replacesCookies = swapsCookies && !state.current().ended;
    const wasInDoubt = notes.get('switch') === state.current().login;
    let leavesDoubt = false;

    async function run() {
      try {
        const mayChange = replacesCookies || state.current().unconfirmed || cookieCalls.isOut();
        if (swapsCookies && mayChange) await letCookiesSettle();
        if (!overtaken()) revocation.yieldToLogin();
        if (replacesCookies && !overtaken()) notes.set('switch', state.current().login);
        const grant = await within(clock, timeoutMs, untilOvertaken(source));
        const record = recordOf(grant, remember);
        // Finds a logout that another tab has saved and this one has not heard of.
        await records.ready.then(records.sync);
        if (!overtaken()) {
          const previous = state.current();
          if (revokes) answers.next({ login: record.login, answer: grant.answer });
          if (!remember) notes.markVisit();
          const saved = records.commit(
            { ...record, order: orderAfter(previous, clock.now()) },
            true,
          );
          if (revokes && !previous.ended) revocation.replaced(previous);
          await saved;
          if (state.isLive(record.login)) return grant.answer;
        } else if (revokes) {
          revocation.replaced(record);
        }
      } catch (error) {
        leavesDoubt = wasInDoubt || (error instanceof AuthError && error.code === 'timeout');
        const isServersAnswer = isObject(error) && 'status' in error;
        if (!overtaken() || isServersAnswer) throw error;
      }
      throw new AuthError('session_ended');
    }

    /** An interceptor may log out on the login's own 401, which the caller still has to get. */
    function untilOvertaken(call: Observable<Grant>) {
      if (overtaken()) return EMPTY;
      return call.pipe(takeUntil(state.when(overtaken).pipe(switchMap(() => Promise.resolve()))));
    }

    /** The answer to the last user's refresh or logout must not land on top of the new cookies. */
    async function letCookiesSettle() {
      const turn = turns.lock(state.current().login, hold.signal);
      await within(clock, tryTimeoutMs, turn, state.when(overtaken)).catch(ignore);
      await cookieCalls.quiet(overtaken);
    }

    const closing = state.when(state.isClosed).subscribe(() => hold.abort());
    const done = run().finally(() => {
      closing.unsubscribe();
      if (replacesCookies && !leavesDoubt && !overtaken()) notes.remove('switch');
      hold.abort();
      if (running?.done !== done) return;
      running = undefined;
      switching = undefined;
    });
    running = { same, overtaken, done };
    switching = replacesCookies ? done.catch(ignore) : undefined;
    return done;
  }

  function recordOf(grant: Grant, remember: boolean): SessionRecord {
    const { accessToken } = checkTokens(
      grant.tokens,
      (tokens) => tokens.accessToken || tokens.refreshToken || server.usesCookies,
    );
    const record = withTokens(newLogin(clock.random(), remember), grant, clock.now());
    return accessToken || server.usesCookies ? record : { ...record, needsToken: true };
  }

  return {
    answers,
    switching: () => switching,

    login: (credentials, { remember = true, path }) =>
      begin(
        server.login(credentials, path),
        remember,
        true,
        fingerprint([credentials, remember, path]),
      ),

    start: (tokens, remember = true) => begin(of({ tokens }), remember, false),

    async discover() {
      const isNeeded = () => !hasBegun && !!state.current().ended && !state.current().unconfirmed;
      if (!server.discover || !isNeeded()) return;
      const hold = new AbortController();
      try {
        // The search may spend a refresh cookie, so tabs that start together take turns.
        await within(clock, tryTimeoutMs, turns.lock('discovery', hold.signal));
        await cookieCalls.quiet(() => !isNeeded());
        await records.sync();
        if (!isNeeded()) return;
        const overtaken = state.overtake(clock.now());
        const search = within(clock, tryTimeoutMs, server.discover());
        const grant = await cookieCalls.track('discovery', search);
        // Another tab may have told of a logout in the meantime.
        if (isNeeded() && !overtaken()) await begin(of(grant), true, false);
      } catch {
        // Nobody is signed in, or the server cannot say.
      } finally {
        hold.abort();
      }
    },
  };
}
