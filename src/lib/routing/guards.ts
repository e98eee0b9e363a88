import { inject } from '@angular/core';
import type { ActivatedRouteSnapshot, Route, UrlTree } from '@angular/router';
import { defer, first, map, race, type Observable } from 'rxjs';
import { AuthError } from '../core/auth-error';
import { SESSION_SETUP } from '../session/session-tokens';
import { currentNavigation } from './current-navigation';
import { afterLogin, goesInCircles, reportCircle, toLogin } from './redirects';
import { ROUTING, type Routing, type Rule } from './routing';

declare const ngDevMode: unknown;

/** Fits `canLoad`, `canMatch`, `canActivate` and `canActivateChild` alike. */
export type AuthGuard = (
  route: Route | ActivatedRouteSnapshot,
  ...rest: unknown[]
) => Observable<boolean | UrlTree>;

export function injectRouting(): Routing {
  if ((typeof ngDevMode === 'undefined' || ngDevMode) && !inject(ROUTING, { optional: true })) {
    throw new AuthError('invalid_config', 'The guards need provideAuth(config, withRouting()).');
  }
  return inject(ROUTING);
}

/** Emits once, when it is known whether anybody is signed in. Fails if no configuration comes. */
export function injectKnown({ session }: Routing): Observable<unknown> {
  const setup = inject(SESSION_SETUP);
  return race(
    session.isAuthenticated$.pipe(first((known) => known !== null)),
    defer(() => setup.known()),
  );
}

/** The rule's verdict on the running navigation. A rule that lets it in is asked again later. */
export function judge(
  routing: Routing,
  route: Route | ActivatedRouteSnapshot,
  rule: Rule,
  name: unknown = rule,
): boolean | UrlTree {
  const { router } = routing;
  // Only the navigation has the whole URL: `canLoad` and `canMatch` are given mere segments.
  const navigation = currentNavigation(router);
  const target = navigation?.finalUrl ?? navigation?.extractedUrl ?? router.parseUrl(router.url);
  const redirect = rule(routing, target);
  if (!redirect) {
    const config = 'routeConfig' in route ? route.routeConfig : route;
    if (config) routing.note(config, name, rule);
    return true;
  }
  if ((typeof ngDevMode === 'undefined' || ngDevMode) && goesInCircles(navigation)) {
    reportCircle(redirect);
    return false;
  }
  return redirect;
}

export function guard(
  route: Route | ActivatedRouteSnapshot,
  rule: Rule,
  name?: string,
): Observable<boolean | UrlTree> {
  const routing = injectRouting();
  return injectKnown(routing).pipe(map(() => judge(routing, route, rule, name)));
}

const signedIn: Rule = (routing, target) =>
  routing.session.loginId() ? undefined : toLogin(routing, target);

const signedOut: Rule = (routing, target) =>
  routing.session.loginId() ? afterLogin(routing, target) : undefined;

/**
 * Lets signed-in users through, and sends the others to log in and come back.
 *
 * @example
 * ```ts
 * { path: 'inside', canMatch: [authGuard], loadChildren: () => import('./inside.routes') }
 * ```
 */
export const authGuard: AuthGuard = (route) => guard(route, signedIn);

/** For the login page: sends a signed-in user on to the return URL, or home. */
export const guestGuard: AuthGuard = (route) => guard(route, signedOut);
