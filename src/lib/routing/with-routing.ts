import { DestroyRef, inject } from '@angular/core';
import { NavigationError, Router, type ActivatedRouteSnapshot } from '@angular/router';
import type { AuthFeature } from '../auth-config';
import { AuthError } from '../core/auth-error';
import { AuthSession } from '../session/auth-session';
import { SESSION_STATE } from '../session/session-tokens';
import { currentNavigation } from './current-navigation';
import { rulesOfRoute, type Rule } from './guards';
import { toLogin } from './redirects';
import { ROUTING, type RoutingOptions } from './routing-options';

declare const ngDevMode: unknown;

/**
 * Tells the guards where to send people, and asks them again when the user or the roles change.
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
  // Made when the first guard runs. A router made at start-up would precede the app's initializers.
  return { providers: [{ provide: ROUTING, useFactory: () => keepGuarding(urls) }] };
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

const rulesOnShow = ({ routeConfig, children }: ActivatedRouteSnapshot): Rule[] => [
  ...((routeConfig && rulesOfRoute.get(routeConfig)?.values()) ?? []),
  ...children.flatMap(rulesOnShow),
];

/** The router asks guards only on the way in. This asks them again after the session changed. */
function keepGuarding(options: Required<RoutingOptions>) {
  const state = inject(SESSION_STATE);
  const session = inject(AuthSession);
  const router = inject(Router);
  let due = false;
  let justFailed: string | undefined;

  function check() {
    const failedUrl = justFailed;
    justFailed = undefined;
    // A running navigation may be the app's own answer to the change: let it finish first.
    if (!due || currentNavigation(router)) return;
    due = false;
    const { ended } = state.current();
    // A resolver has met the end of the session. On a second try the guards know of it.
    if (ended && failedUrl) {
      void router.navigateByUrl(failedUrl);
      return;
    }
    for (const rule of rulesOnShow(router.routerState.snapshot.root)) {
      const redirect = rule(session, router, options, router.parseUrl(router.url));
      if (!redirect) continue;
      // Whoever logs in after a deliberate logout should not land on the last user's page.
      const url = ended === 'logout' ? toLogin(router, options) : redirect;
      void router.navigateByUrl(url, { replaceUrl: true });
      return;
    }
  }

  const checkSoon = () => Promise.resolve().then(check);
  const subscription = state.events.subscribe(({ type }) => {
    if (type.startsWith('request')) return;
    due = true;
    void checkSoon();
  });
  subscription.add(
    router.events.subscribe((event) => {
      if (event instanceof NavigationError) justFailed = event.url;
      void checkSoon();
    }),
  );
  inject(DestroyRef).onDestroy(() => subscription.unsubscribe());
  return options;
}
