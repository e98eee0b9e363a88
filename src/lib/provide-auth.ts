import { isPlatformServer } from '@angular/common';
import { HttpHandler } from '@angular/common/http';
import {
  DestroyRef,
  inject,
  InjectionToken,
  Injector,
  makeEnvironmentProviders,
  PLATFORM_ID,
  provideEnvironmentInitializer,
  type EnvironmentProviders,
} from '@angular/core';
import type { AuthConfig, AuthFeature } from './auth-config';
import { checkConfig } from './check-config';
import { createRules, REQUEST_RULES, tokenHeader } from './http/request-rules';
import { createTokenServer } from './http/token-server';
import { withoutEndSlash } from './http/url-scope';
import { AuthSession, READ_ROLES } from './session/auth-session';
import { browserTabs } from './tabs/browser-tabs';
import { systemClock } from './core/clock';
import { createSession } from './core/session-core';
import { createState } from './core/session-state';
import { SESSION_CORE, SESSION_STATE } from './session/session-tokens';
import { noOtherTabs } from './core/tabs';
import type { ClaimSet } from './core/tokens';
import { indexedDbStorage } from './storage/indexed-db-storage';

declare const ngDevMode: unknown;

const CONFIG = /* @__PURE__ */ new InjectionToken<AuthConfig>('provideAuth()');

/**
 * Sets up the session. Pass a function if the configuration needs `inject()`.
 *
 * @example
 * ```ts
 * providers: [
 *   provideHttpClient(withInterceptors([authInterceptor])),
 *   provideAuth({ apiUrl: '/api', backend: bearerBackend() }, withRouting()),
 * ]
 * ```
 */
export function provideAuth(
  config: AuthConfig | (() => AuthConfig),
  ...features: AuthFeature[]
): EnvironmentProviders {
  return makeEnvironmentProviders([
    { provide: CONFIG, useFactory: () => (typeof config === 'function' ? config() : config) },
    { provide: SESSION_STATE, useFactory: createState },
    { provide: SESSION_CORE, useFactory: sessionCore },
    { provide: REQUEST_RULES, useFactory: requestRules },
    { provide: READ_ROLES, useFactory: rolesReader },
    { provide: AuthSession, useFactory: () => new AuthSession() },
    // Storage is read while the app starts, and a wrong configuration shows at once.
    provideEnvironmentInitializer(() => inject(REQUEST_RULES)),
    features.map((feature) => feature.providers),
  ]);
}

function sessionCore() {
  const config = inject(CONFIG);
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    checkConfig(config, !!inject(HttpHandler, { optional: true }));
  }
  const { namespace = 'ngx-jwt-session', timeoutMs = 30_000 } = config;
  const injector = inject(Injector);
  const storage = isPlatformServer(inject(PLATFORM_ID))
    ? undefined
    : (config.storage ?? indexedDbStorage());
  const session = createSession(
    {
      server: createTokenServer(config.backend, () => injector.get(HttpHandler), {
        apiUrl: withoutEndSlash([config.apiUrl].flat()[0] as string),
        tokenHeader: tokenHeader(config),
      }),
      storage,
      tabs: storage && storage.reach !== 'page' ? browserTabs(namespace, systemClock) : noOtherTabs,
      clock: systemClock,
      namespace,
      timeoutMs,
      tryTimeoutMs: config.tryTimeoutMs ?? timeoutMs / 2,
    },
    inject(SESSION_STATE),
  );
  inject(DestroyRef).onDestroy(session.close);
  return session;
}

function requestRules() {
  const session = inject(SESSION_CORE);
  return createRules(inject(CONFIG), session, inject(SESSION_STATE), () => document.baseURI);
}

function rolesReader() {
  const { rolesClaim = (claims: ClaimSet) => claims['roles'] ?? claims['role'] } = inject(CONFIG);
  return typeof rolesClaim === 'string' ? (claims: ClaimSet) => claims[rolesClaim] : rolesClaim;
}
