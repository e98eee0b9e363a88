import { Location, LOCATION_INITIALIZED } from '@angular/common';
import { inject, Injector, provideAppInitializer } from '@angular/core';
import { Router } from '@angular/router';
import type { AuthFeature } from '../auth-config';
import { AuthError } from '../core/auth-error';
import { ignore } from '../core/clock';
import { SESSION_SETUP, SESSION_STATE } from '../session/session-tokens';
import { keepGuarding } from './keep-guarding';
import { ROUTING } from './routing';
import type { RoutingOptions } from './routing-options';

declare const ngDevMode: unknown;

/**
 * Tells the guards where to send people, holds the first navigation until the session is known,
 * and asks the guards again when it changes.
 *
 * @example
 * ```ts
 * provideAuth(config, withRouting({ loginUrl: '/login', homeUrl: '/inside' }));
 * ```
 */
export function withRouting(options: RoutingOptions = {}): AuthFeature {
  const { loginUrl = '/login', homeUrl = '/', forbiddenUrl = '/forbidden' } = options;
  const urls = { loginUrl, homeUrl, forbiddenUrl };
  if (typeof ngDevMode === 'undefined' || ngDevMode) checkUrls(urls);
  return {
    providers: [
      // Made when the first guard runs. A router made at start-up would precede the initializers.
      { provide: ROUTING, useFactory: () => keepGuarding(urls) },
      // The router starts the guards of one list together, so the app's own cannot wait for ours.
      provideAppInitializer(holdTheStart),
      // A blocking initial navigation runs beside the initializers, and waits for this alone.
      { provide: LOCATION_INITIALIZED, useFactory: sessionKnown },
    ],
  };
}

/** A configuration that fails has been reported, and must not keep public pages from opening. */
async function sessionKnown(): Promise<void> {
  if (!inject(SESSION_STATE).known()) await inject(SESSION_SETUP).known().catch(ignore);
}

/** If the configuration comes after it was given up on, the page that failed for it is opened. */
async function holdTheStart(): Promise<void> {
  const injector = inject(Injector);
  const setup = inject(SESSION_SETUP);
  await sessionKnown();
  if (setup.now()) return;
  const url = injector.get(Location).path(true);
  setup.use(() => {
    const router = injector.get(Router);
    if (!router.navigated) void router.navigateByUrl(url, { replaceUrl: true });
  });
}

function checkUrls(urls: Required<RoutingOptions>) {
  const demand = (holds: boolean, fix: string) => {
    if (!holds) throw new AuthError('invalid_config', `withRouting: ${fix}`);
  };
  for (const [name, url] of Object.entries(urls)) {
    demand(/^\/(?!\/)/.test(url), `${name} must be a route of this app that begins with a slash.`);
  }
  demand(
    urls.loginUrl !== urls.homeUrl,
    'homeUrl must differ from loginUrl, or a login leads back to itself.',
  );
}
