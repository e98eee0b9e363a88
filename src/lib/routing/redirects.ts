import type { Navigation, Router, UrlTree } from '@angular/router';
import type { RoutingOptions } from './routing-options';

/** The login page, remembering `target`. */
export function toLogin(router: Router, { loginUrl }: Required<RoutingOptions>, target?: UrlTree) {
  const login = router.parseUrl(loginUrl);
  if (target) login.queryParams = { ...login.queryParams, returnUrl: router.serializeUrl(target) };
  return login;
}

/** Where a login leads: the return URL if it is a page of this app and not the login page. */
export function afterLogin(router: Router, options: Required<RoutingOptions>, from: UrlTree) {
  const pathOf = (url: string) => url.replace(/\/?([?#;(].*)?$/s, '');
  const wanted: unknown = from.queryParams['returnUrl'];
  const isOurs =
    typeof wanted === 'string' &&
    /^\/(?![/\\\s])/.test(wanted) &&
    pathOf(wanted) !== pathOf(options.loginUrl);
  return router.parseUrl(isOurs ? wanted : options.homeUrl);
}

/** The router follows redirects without end, which freezes the tab. For development builds. */
export function goesInCircles(navigation: Navigation | null): boolean {
  if (!navigation) return false;
  const sinceLastPage = navigation.id - (navigation.previousNavigation?.id ?? 0);
  return sinceLastPage >= 200;
}

/** Logs, because a throw would be reported once for every redirect so far. */
export function reportCircle(redirect: UrlTree): void {
  console.error(
    `withRouting: ${redirect.toString().replace(/\?.*/, '')} leads back to the guard that sends ` +
      'people there. loginUrl, homeUrl and forbiddenUrl each need a route that lets them in.',
  );
}
