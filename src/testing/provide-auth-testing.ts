import { provideHttpClient, withInterceptors } from '@angular/common/http';
import { provideHttpClientTesting } from '@angular/common/http/testing';
import {
  inject,
  makeEnvironmentProviders,
  provideEnvironmentInitializer,
  type EnvironmentProviders,
} from '@angular/core';
import type { AuthConfig, AuthFeature } from '../lib/auth-config';
import { authInterceptor } from '../lib/http/auth-interceptor';
import { provideAuth } from '../lib/provide-auth';
import { withRouting } from '../lib/routing/with-routing';
import { SESSION_STATE } from '../lib/session/session-tokens';
import { NOBODY, withTokens } from '../lib/core/session-record';
import { memoryStorage } from '../lib/storage/memory-storage';
import { AuthTestingController } from './auth-testing-controller';
import { ScriptedBackend } from './scripted-backend';

/** The app's own settings may be spread in; `apiUrl` defaults to `/api`. */
export interface AuthTestingOptions extends Partial<Omit<AuthConfig, 'backend' | 'storage'>> {
  /** The signed-in user. Without claims, nobody is signed in. */
  claims?: object | null;
}

/**
 * The real session, interceptor and guards on a scripted backend and a store in memory, with
 * `HttpTestingController` behind them. The user is signed in, or out, from the first moment.
 *
 * @example
 * ```ts
 * TestBed.configureTestingModule({ providers: [provideAuthTesting({ claims: { sub: '1' } })] });
 * ```
 */
export function provideAuthTesting(
  { claims, ...config }: AuthTestingOptions = {},
  ...features: AuthFeature[]
): EnvironmentProviders {
  function signIn() {
    const backend = inject(ScriptedBackend);
    if (claims) backend.nextLogin = claims;
    const record = claims
      ? withTokens(
          { ...NOBODY, login: 'test-login', order: 1 },
          { tokens: backend.issue(claims) },
          Date.now(),
        )
      : NOBODY;
    const state = inject(SESSION_STATE);
    state.merge(record, false);
    state.open();
  }

  return makeEnvironmentProviders([
    provideHttpClient(withInterceptors([authInterceptor])),
    provideHttpClientTesting(),
    { provide: ScriptedBackend, useFactory: () => new ScriptedBackend() },
    { provide: AuthTestingController, useFactory: () => new AuthTestingController() },
    provideAuth(
      () => ({
        apiUrl: '/api',
        ...config,
        backend: inject(ScriptedBackend),
        storage: memoryStorage(),
      }),
      { providers: [provideEnvironmentInitializer(signIn)] },
      withRouting(),
      ...features,
    ),
  ]);
}
