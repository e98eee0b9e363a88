import { of, Subject, switchMap, takeUntil, type Observable } from 'rxjs';
import { AuthError } from './auth-error';
import { ignore, within } from './clock';
import { createCookieSwitch } from './cookie-switch';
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

export function createLogins(options: SessionOptions, parts: SessionParts): Logins {
  const { server, storage, notes, clock, timeoutMs, tryTimeoutMs } = options;
  const { state, records, turns, cookieCalls, revocation } = parts;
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
    const cookies =
      revokes && server.usesCookies ? createCookieSwitch(options, parts, overtaken) : undefined;

    async function run() {
      const turn = cookies?.turn();
      if (turn) await turn;
      const grant = await call();
      const record = recordOf(grant, remember);
      // Finds a logout that another tab has saved and this one has not heard of.
      await records.ready.then(records.sync);
      if (!overtaken()) await adopt(record, grant);
      else if (revokes) revocation.replaced(record);
      if (!state.isLive(record.login)) throw new AuthError('session_ended');
      return grant.answer;
    }

    async function call(): Promise<Grant> {
      if (overtaken()) throw new AuthError('session_ended');
      revocation.yieldToLogin();
      cookies?.begin();
      // A moment late: an interceptor may log out on the login's own 401, which the caller has to get.
      const givenUp = state.when(overtaken).pipe(switchMap(() => Promise.resolve()));
      try {
        return await within(clock, timeoutMs, source.pipe(takeUntil(givenUp)));
      } catch (error) {
        const isServersAnswer = isObject(error) && 'status' in error;
        throw overtaken() && !isServersAnswer ? new AuthError('session_ended') : error;
      }
    }

    function adopt(record: SessionRecord, { answer }: Grant) {
      const previous = state.current();
      if (revokes) answers.next({ login: record.login, answer });
      if (!remember) notes.markVisit();
      cookies?.succeed(record.login);
      const saved = records.commit({ ...record, order: orderAfter(previous, clock.now()) }, true);
      if (revokes && !previous.ended) revocation.replaced(previous);
      return saved;
    }

    let failure: unknown;
    const done = run()
      .catch((error: unknown) => {
        failure = error;
        throw error;
      })
      .finally(() => {
        cookies?.end(failure);
        if (running?.done !== done) return;
        running = undefined;
        switching = undefined;
      });
    running = { same, overtaken, done };
    switching = cookies && !state.current().ended ? done.catch(ignore) : undefined;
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
