import {
  NavigationEnd,
  NavigationError,
  type ActivatedRouteSnapshot,
  type UrlTree,
} from '@angular/router';
import { filter, take, type Observable } from 'rxjs';
import { currentNavigation } from './current-navigation';
import { turnAway } from './redirects';
import type { Routing, Rule } from './routing';
import type { SessionTest } from './session-test';

// What `sessionGuard` does when its verdict changes and a redirect is not the answer.

const leafOf = (route: ActivatedRouteSnapshot): ActivatedRouteSnapshot =>
  route.firstChild ? leafOf(route.firstChild) : route;

const nextOutcome = ({ router }: Routing): Observable<NavigationEnd | NavigationError> =>
  router.events.pipe(
    filter((event) => event instanceof NavigationEnd || event instanceof NavigationError),
    take(1),
  );

/** For a route that shares its path: has the URL matched again, and turns away if nothing does. */
export function giveWay(test: SessionTest): Rule {
  let noOtherRoute = false;
  return (routing, target) => {
    if (!test.bars()) return undefined;
    if (noOtherRoute) return turnAway(routing, target);
    nextOutcome(routing).subscribe((outcome) => {
      noOtherRoute = outcome instanceof NavigationError;
      if (noOtherRoute) routing.recheck();
    });
    return target;
  };
}

/** For a route that was passed over: takes the place of the page that is shown instead. */
export function comeBack(routing: Routing, test: SessionTest): void {
  const { router } = routing;
  const navigationId = currentNavigation(router)?.id;
  nextOutcome(routing).subscribe((outcome) => {
    if (outcome.id !== navigationId || outcome instanceof NavigationError) return;
    replaceShownPage(routing, router.parseUrl(router.url), test.admits);
  });
}

/** For a user who is sent to `redirect` only for want of a load: leads on to `wanted` after it. */
export function returnFrom(
  routing: Routing,
  redirect: UrlTree,
  wanted: UrlTree,
  test: SessionTest,
): void {
  const { router, session } = routing;
  const login = session.loginId();
  nextOutcome(routing).subscribe((outcome) => {
    if (outcome instanceof NavigationError || outcome.url !== router.serializeUrl(redirect)) return;
    replaceShownPage(routing, wanted, () => session.loginId() === login && test.admits());
  });
}

/** How many offers to replace it each visit of a page has been given. */
const offers = /* @__PURE__ */ new WeakMap<object, number>();

/** Goes to `wanted` once it is open, unless the user has moved on from the page that is on show. */
function replaceShownPage(routing: Routing, wanted: UrlTree, isOpen: () => boolean) {
  const { router } = routing;
  const shown = router.routerState.snapshot;
  const rule: Rule = (_, target) => {
    const isStillShown =
      router.routerState.snapshot === shown && router.serializeUrl(target) === shown.url;
    return isStillShown && isOpen() ? wanted : undefined;
  };
  // Numbered within a visit, so that each visit's rules take the place of the last one's.
  const number = (offers.get(shown) ?? 0) + 1;
  offers.set(shown, number);
  const { routeConfig } = leafOf(shown.root);
  if (routeConfig) routing.note(routeConfig, `offer ${number}`, rule);
  // The user may have arrived while that page was on its way.
  if (isOpen()) routing.recheck();
}
