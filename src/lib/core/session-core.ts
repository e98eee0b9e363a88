import { filter, type Observable } from 'rxjs';
import { AuthError } from './auth-error';
import { ignore, within } from './clock';
import { createCookieCalls } from './cookie-calls';
import { createCookieDoubt, type CookieDoubt } from './cookie-doubt';
import { createLogins, type Logins } from './logins';
import { createLogouts } from './logouts';
import { createSync, type RecordSync } from './record-sync';
import { createRenewal, type Renewal } from './renewal';
import { createRevocation } from './revocation';
import type { SessionEndReason } from './session-event';
import type { SessionOptions } from './session-options';
import { hasSameToken, withChanges, withTokens, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import { checkTokens, tokensOf, type Tokens } from './tokens';
import { createTurns } from './turns';

/** The session's life, from login to logout. Free of Angular, HTTP and the browser. */
export interface SessionCore
  extends Pick<RecordSync, 'commit' | 'saving' | 'hear'>, Pick<Logins, 'start' | 'switching'> {
  readonly options: SessionOptions;
  readonly renewal: Renewal;
  readonly cookieDoubt: CookieDoubt;
  /** Resolves when the state is known. Never fails. */
  readonly ready: Promise<void>;
  /** Emits just before a `login()` of this tab takes effect. */
  readonly loginAnswers: Observable<{ login: string; answer: unknown }>;
  login(credentials: unknown, options?: { remember?: boolean; path?: string }): Promise<unknown>;
  logout(reason?: SessionEndReason, waitForServer?: boolean): Promise<void>;
  refresh(): Promise<void>;
  /** Gives the live login other tokens. What is left out is kept. */
  update(tokens: Tokens): Promise<void>;
  accessToken(): Promise<string | null>;
  /** Takes tokens that came with an ordinary response, unless `sent` has been replaced since. */
  slide(sent: SessionRecord, tokens: Tokens): void;
  close(): void;
}

export function createSession(options: SessionOptions, state: SessionState<unknown>): SessionCore {
  const { server, storage, clock, timeoutMs } = options;
  const cookieCalls = createCookieCalls(options, state);
  const revocation = createRevocation(options, state, cookieCalls);
  const records = createSync(options, state, {
    found: (record, atStart) => logouts.found(record, atStart),
    woken: () => void tieUpLooseEnds(),
  });
  const turns = createTurns(options, state, records);
  const parts = { state, records, turns, cookieCalls, revocation };
  const logouts = createLogouts(options, parts);
  const logins = createLogins(options, parts);
  const renewal = createRenewal(options, parts);
  const doubt = createCookieDoubt(options, parts);

  if (!storage) state.open();
  const ready = records.ready.then(async () => {
    const pending = tieUpLooseEnds();
    // Most starts have none, and are not held up by as much as a turn.
    if (pending) await pending;
    if (storage && server.discover) await lookForServersSession();
    state.open();
  });

  /** Finishes what a page that has gone left undone. */
  function tieUpLooseEnds() {
    logouts.repeatUnconfirmed();
    return doubt.settle()?.catch(ignore) ?? logouts.matchDuplicates();
  }

  /** The server may have signed in someone else. With a stored login, the start does not wait. */
  async function lookForServersSession() {
    const stored = state.current();
    if (stored.ended) await logins.discover();
    else if (stored.accessToken || stored.needsToken) refreshPast(stored).catch(ignore);
    else doubt.suspect().catch(ignore);
  }

  /** Only a refresh shows whose the cookie is. A token that another tab supplies does not. */
  async function refreshPast(stored: SessionRecord) {
    const isPast = () => !state.isLive(stored.login) || state.current().rev > stored.rev;
    if (!server.canRefresh(tokensOf(stored))) return;
    await renewal.renew().done;
    if (!isPast()) await renewal.renew().done;
  }

  function demandLive(login: string) {
    if (!state.isLive(login)) throw new AuthError('session_ended');
  }

  /** Some logins give only the lasting token. An outage now does not undo them; a refusal does. */
  async function fetchFirstToken() {
    const { login } = state.current();
    const { done, failure } = renewal.renew();
    await within(clock, timeoutMs, done, failure.pipe(filter(Boolean))).catch(ignore);
    demandLive(login);
  }

  return {
    options,
    renewal,
    cookieDoubt: doubt,
    ready,
    commit: records.commit,
    saving: records.saving,
    hear: records.hear,
    loginAnswers: logins.answers,
    start: (tokens, remember) => logins.start(tokens, remember).finally(() => ready),
    switching: logins.switching,
    logout: (reason = 'logout', waitForServer) => logouts.logout(reason, waitForServer),

    async login(credentials, how = {}) {
      const answer = await logins
        .login(credentials, how)
        .finally(() => void doubt.settle()?.catch(ignore));
      await ready;
      if (state.current().needsToken) await fetchFirstToken();
      return answer;
    },

    async refresh() {
      if (!state.known()) await ready;
      const record = state.shown();
      demandLive(record.login);
      if (!server.canRefresh(tokensOf(record))) throw new AuthError('refresh_unavailable');
      await renewal.renew(true).done;
      demandLive(record.login);
    },

    async update(tokens) {
      checkTokens(
        tokens,
        (given) => given.accessToken || given.refreshToken || given.claims || given.expiresIn,
      );
      const receivedAt = clock.now();
      if (!state.known()) await ready;
      const from = state.shown();
      const hold = new AbortController();
      try {
        // A refresh that is under way goes first, or one of the two would undo the other.
        const ended = state.when(() => !state.isLive(from.login));
        await within(clock, timeoutMs, ended, turns.lock(from.login, hold.signal));
        const counters = await turns.catchUp(from);
        demandLive(from.login);
        const base = state.current();
        const rev = Math.max(base.rev, counters.get(base.login) ?? 0) + 1;
        await turns.save(base, { ...withChanges(base, tokens, receivedAt), rev });
        demandLive(from.login);
      } finally {
        hold.abort();
      }
    },

    async accessToken() {
      if (!state.known()) await ready;
      const { login } = state.shown();
      if (state.isLive(login)) await renewal.beforeUse()?.done;
      return (state.isLive(login) && state.current().accessToken) || null;
    },

    slide(sent, tokens) {
      const base = state.current();
      if (!hasSameToken(sent, base)) return;
      void records.commit(withTokens(base, { tokens }, Math.max(clock.now(), base.receivedAt + 1)));
    },

    close() {
      records.stop();
      state.close();
    },
  };
}
