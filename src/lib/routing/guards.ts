import { inject } from '@angular/core';
import { Router, type ActivatedRouteSnapshot, type Route, type UrlTree } from '@angular/router';
import { first, map, type Observable } from 'rxjs';
import { AuthError } from '../core/auth-error';
import { AuthSession } from '../session/auth-session';
import { currentNavigation } from './current-navigation';
import { afterLogin, goesInCircles, reportCircle, toLogin } from './redirects';
import { ROUTING, type RoutingOptions } from './routing-options';

declare const ngDevMode: unknown;

/** Fits `canLoad`, `canMatch`, `canActivate` and `canActivateChild` alike. */
export type AuthGuard = (
  route: Route | ActivatedRouteSnapshot,
  ...rest: unknown[]
) => Observable<boolean | UrlTree>;

/** Says where to go instead of `target`, or nothing if the user may stay. */
export type Rule = (
  session: AuthSession,
  router: Router,
  options: Required<RoutingOptions>,
  target: UrlTree,
) => UrlTree | undefined;

/**
 * The rules that each route has been entered by, to ask them again while it is on show. They are
 * noted as guards run, so that a guard wrapped in one of the app's own is found too.
 */
export const rulesOfRoute = /* @__PURE__ */ new WeakMap<Route, Map<string, Rule>>();

function noteRule(route: Route, name: string, rule: Rule) {
  const rules = rulesOfRoute.get(route) ?? new Map<string, Rule>();
  rules.set(name, rule);
  rulesOfRoute.set(route, rules);
}

function guard(name: string, rule: Rule, route: Route | ActivatedRouteSnapshot) {
  if ((typeof ngDevMode === 'undefined' || ngDevMode) && !inject(ROUTING, { optional: true })) {
    throw new AuthError('invalid_config', 'The guards need provideAuth(config, withRouting()).');
  }
  const session = inject(AuthSession);
  const router = inject(Router);
  const options = inject(ROUTING);
  // Only the navigation has the whole URL: `canLoad` and `canMatch` are given mere segments.
  const navigation = currentNavigation(router);
  const target = navigation?.finalUrl ?? navigation?.extractedUrl ?? router.parseUrl(router.url);
  const config = 'routeConfig' in route ? route.routeConfig : route;
  return session.isAuthenticated$.pipe(
    first((known) => known !== null),
    map(() => {
      const redirect = rule(session, router, options, target);
      if (!redirect) {
        if (config) noteRule(config, name, rule);
        return true;
      }
      if ((typeof ngDevMode === 'undefined' || ngDevMode) && goesInCircles(navigation)) {
        reportCircle(redirect);
        return false;
      }
      return redirect;
    }),
  );
}

const signedIn: Rule = (session, router, options, target) =>
  session.loginId() ? undefined : toLogin(router, options, target);

const signedOut: Rule = (session, router, options, target) =>
  session.loginId() ? afterLogin(router, options, target) : undefined;

/**
 * Lets signed-in users through, and sends the others to log in and come back.
 *
 * @example
 * ```ts
 * { path: 'inside', canMatch: [authGuard], loadChildren: () => import('./inside.routes') }
 * ```
 */
export const authGuard: AuthGuard = (route) => guard('auth', signedIn, route);

/** For the login page: sends a signed-in user on to the return URL, or home. */
export const guestGuard: AuthGuard = (route) => guard('guest', signedOut, route);

/** The roles that each `roleGuard` asks for, for preloading to look at. */
export const rolesOfGuard = /* @__PURE__ */ new WeakMap<object, string[]>();

/** As `authGuard`, and sends a user who has none of the roles to the forbidden page. */
export function roleGuard(...roles: string[]): AuthGuard {
  if (!roles.length || roles.some((role) => typeof role !== 'string')) {
    throw new AuthError('invalid_config', `Name the roles: roleGuard('ADMIN', 'MODERATOR').`);
  }
  const rule: Rule = (session, router, options, target) => {
    if (!session.loginId()) return toLogin(router, options, target);
    return session.hasRole(...roles) ? undefined : router.parseUrl(options.forbiddenUrl);
  };
  const check: AuthGuard = (route) => guard(JSON.stringify(roles), rule, route);
  rolesOfGuard.set(check, roles);
  return check;
}
