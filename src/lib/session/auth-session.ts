import { inject, InjectionToken, signal, type Signal } from '@angular/core';
import { defer, startWith, type Observable } from 'rxjs';
import type { AuthEvent } from './auth-event';
import { SESSION_CORE, SESSION_STATE } from './session-tokens';
import type { SessionRecord } from '../core/session-record';
import { claimsOf, type ClaimSet, type Tokens } from '../core/tokens';

/** Finds the roles among the claims. */
export const READ_ROLES = /* @__PURE__ */ new InjectionToken<(claims: ClaimSet) => unknown>(
  'provideAuth()',
);

/**
 * The user's session, provided by `provideAuth()`.
 *
 * @example
 * ```ts
 * const session = inject<AuthSession<{ username: string }>>(AuthSession);
 * await session.login({ username, password });
 * session.claims()?.username;
 * ```
 */
export class AuthSession<Claims = Record<string, unknown>> {
  readonly #state = inject(SESSION_STATE);
  readonly #core = inject(SESSION_CORE);
  readonly #readRoles = inject(READ_ROLES);

  /** Null until storage is read. Emits only when the answer changes. */
  readonly isAuthenticated$: Observable<boolean | null> = this.#state.authenticated;

  /**
   * Everything that happens to the session, in order. Never carries a token. Storage may fail before
   * anyone listens, so a new subscriber first gets the `storage_degraded` that still holds.
   */
  readonly events$: Observable<AuthEvent> = defer(() =>
    this.#state.events.pipe(startWith(...this.#core.troubles)),
  );

  readonly status: Signal<'unknown' | 'authenticated' | 'anonymous'> = this.#follow(({ ended }) =>
    this.#state.known() ? (ended ? 'anonymous' : 'authenticated') : 'unknown',
  );

  /** Decoded, not verified: good for showing things, not for trusting them. */
  readonly claims: Signal<Claims | null> = this.#follow(claimsOf) as Signal<Claims | null>;

  /** Differs for every login and stays through refreshes. Key cached user data on it. */
  readonly loginId: Signal<string | null> = this.#follow(({ login, ended }) =>
    ended ? null : login,
  );

  /** When the access token expires, in milliseconds by the local clock; null if unknown. */
  readonly expiresAt: Signal<number | null> = this.#follow(({ receivedAt, lifeMs }) =>
    lifeMs ? receivedAt + lifeMs : null,
  );

  /** Whether the user has any of these roles. Reactive, in templates and in `computed`. */
  hasRole(...roles: string[]): boolean {
    const claims = this.claims() as ClaimSet | null;
    return (
      !!claims && [this.#readRoles(claims)].flat().some((role) => roles.includes(role as string))
    );
  }

  /**
   * Rejects with the backend's own error, or with an `AuthError`: `session_ended` if a logout or
   * another login overtook it, `invalid_tokens`, `login_refused` or `timeout`.
   */
  login(credentials: unknown): Promise<void> {
    return this.#core.login(credentials);
  }

  /** Begins a session with tokens obtained elsewhere: MFA, social login, a code flow. */
  start(tokens: Tokens): Promise<void> {
    return this.#core.start(tokens);
  }

  /** Takes effect at once. Resolves when that is saved, without waiting for the server. */
  logout(): Promise<void> {
    return this.#core.logout();
  }

  /** Renews now, or joins a running renewal. Rejects: `session_ended`, `refresh_unavailable`. */
  refresh(): Promise<void> {
    return this.#core.refresh();
  }

  /**
   * A token for WebSocket, EventSource or `fetch`, renewed first if it has expired. Null when
   * signed out, or when the token is in an HttpOnly cookie. Rejects: `refresh_unavailable`.
   */
  accessToken(): Promise<string | null> {
    return this.#core.accessToken();
  }

  /** Not `computed`, which would add 0.3 kB to an app that has no other use for it. */
  #follow<T>(read: (record: SessionRecord) => T): Signal<T> {
    const { changes, current } = this.#state;
    const value = signal(read(current()));
    changes.subscribe(() => value.set(read(current())));
    return value.asReadonly();
  }
}
