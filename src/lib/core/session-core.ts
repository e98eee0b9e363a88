import { of, Subject, takeUntil, type Observable } from 'rxjs';
import { AuthError } from './auth-error';
import type { SessionEndReason } from './session-event';
import { ignore, within } from './clock';
import { createSync, type RecordSync } from './record-sync';
import { createRenewal, type Renewal } from './renewal';
import type { SessionOptions } from './session-options';
import { endOf, NOBODY, withTokens, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import { checkTokens, tokensOf, type Tokens } from './tokens';

/** The session's life, from login to logout. Free of Angular, HTTP and the browser. */
export interface SessionCore extends Pick<RecordSync, 'ready' | 'commit' | 'troubles'> {
  readonly options: SessionOptions;
  readonly renewal: Renewal;
  login(credentials: unknown): Promise<void>;
  start(tokens: Tokens): Promise<void>;
  logout(reason?: SessionEndReason): Promise<void>;
  refresh(): Promise<void>;
  accessToken(): Promise<string | null>;
  /** Takes tokens that came with an ordinary response, unless `sent` has been replaced since. */
  slide(sent: SessionRecord, tokens: Tokens): void;
  close(): void;
}

export function createSession(options: SessionOptions, state: SessionState<unknown>): SessionCore {
  const { server, storage, clock, timeoutMs } = options;
  const loginsBegun = new Subject<void>();
  /** `logout()` came before the first read, so it also applies to whatever that read finds. */
  let leftEarly = false;

  if (!storage) state.merge(NOBODY, false);
  const sync = createSync(options, state, (record) =>
    leftEarly && !record.ended ? leave(record, 'logout') : state.merge(record, true),
  );
  const ready = sync.ready.then(() => {
    leftEarly = false;
  });
  const renewal = createRenewal(options, state, sync);

  const orderAfter = (record: SessionRecord) =>
    Math.max(clock.now(), record.order + 1, state.current().order + 1);

  function leave(record: SessionRecord, reason: SessionEndReason) {
    if (!record.ended) leftEarly = false;
    // Cookies may be there without a record, from a login that this logout overtakes.
    if (!record.ended || server.usesCookies) {
      const call = server.logout(tokensOf(record));
      // A late answer would clear the cookies of the next login, be it this tab's or another's.
      const replaced = state.when(() => !state.current().ended && !state.isLive(record.login));
      const farewell = server.usesCookies
        ? call.pipe(takeUntil(loginsBegun), takeUntil(replaced))
        : call;
      within(clock, timeoutMs, farewell).catch(ignore);
    }
    return sync.commit(endOf({ login: record.login, order: orderAfter(record) }, reason));
  }

  async function begin(source: Observable<Tokens>) {
    if (!storage) return;
    loginsBegun.next();
    const overtaken = state.overtake();
    try {
      const tokens = checkTokens(
        await within(clock, timeoutMs, source.pipe(takeUntil(state.when(overtaken)))),
        ({ accessToken, refreshToken }) => accessToken || refreshToken || server.usesCookies,
      );
      const receivedAt = clock.now();
      // Finds a logout that another tab has saved and this one has not heard of.
      await ready.then(sync.sync);
      if (!overtaken()) {
        const login = clock.random().toString(36).slice(2) || '0';
        const base = { ...NOBODY, login, order: orderAfter(NOBODY) };
        const needsToken = (!tokens.accessToken && !server.usesCookies) || undefined;
        await sync.commit({ ...withTokens(base, tokens, receivedAt), needsToken });
        if (state.isLive(login)) return;
      }
    } catch (error) {
      if (!overtaken()) throw error;
    }
    throw new AuthError('session_ended');
  }

  return {
    options,
    renewal,
    ready,
    commit: sync.commit,
    troubles: sync.troubles,

    login: (credentials: unknown) => begin(server.login(credentials)),

    start: (tokens: Tokens) => begin(of(tokens)),

    async logout(reason: SessionEndReason = 'logout') {
      state.overtake();
      if (!state.known()) {
        leftEarly = true;
        state.merge(NOBODY, false);
      }
      await Promise.all([leave(state.current(), reason), ready]);
    },

    async refresh() {
      if (!state.known()) await ready;
      const record = state.current();
      if (!record.ended) {
        if (!server.canRefresh(tokensOf(record))) throw new AuthError('refresh_unavailable');
        await renewal.renew();
      }
      if (!state.isLive(record.login)) throw new AuthError('session_ended');
    },

    async accessToken() {
      if (!state.known()) await ready;
      const { login, ended } = state.current();
      if (!ended) await renewal.beforeUse();
      return (state.isLive(login) && state.current().accessToken) || null;
    },

    slide(sent, tokens) {
      if (sent !== state.current()) return;
      void sync.commit(withTokens(sent, tokens, Math.max(clock.now(), sent.receivedAt + 1)));
    },

    close() {
      sync.stop();
      state.close();
    },
  };
}
