import type { Navigation, UrlTree } from '@angular/router';
import type { Routing } from './routing';

/** The login page, remembering `target`. */
export function toLogin({ router, urls }: Routing, target: UrlTree): UrlTree {
  const login = router.parseUrl(urls.loginUrl);
  login.queryParams = { ...login.queryParams, returnUrl: router.serializeUrl(target) };
  return login;
}

/** The forbidden page for a user, and the login page for a guest. */
export function turnAway(routing: Routing, target: UrlTree): UrlTree {
  const { session, router, urls } = routing;
  return session.loginId() ? router.parseUrl(urls.forbiddenUrl) : toLogin(routing, target);
}

/** Where a login leads: the return URL if it is a page of this app and not the login page. */
export function afterLogin({ router, urls }: Routing, from: UrlTree): UrlTree {
  const pathOf = (url: string) => url.replace(/\/?([?#;(].*)?$/s, '');
  const wanted: unknown = from.queryParams['returnUrl'];
  const isOurs =
    typeof wanted === 'string' &&
    /^\/(?![/\\\s])/.test(wanted) &&
    pathOf(wanted) !== pathOf(urls.loginUrl);
  return router.parseUrl(isOurs ? wanted : urls.homeUrl);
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
