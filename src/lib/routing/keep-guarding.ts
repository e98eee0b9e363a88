import { DestroyRef, inject } from '@angular/core';
import {
  EventType,
  NavigationCancellationCode,
  Router,
  type ActivatedRouteSnapshot,
  type Event,
  type NavigationCancel,
  type NavigationError,
  type Route,
  type RouterStateSnapshot,
  type UrlTree,
} from '@angular/router';
import { distinctUntilChanged, fromEvent, map, merge, skip, take } from 'rxjs';
import { ignore } from '../core/clock';
import { injectReporter } from '../http/gate';
import { AuthSession } from '../session/auth-session';
import { SESSION_STATE } from '../session/session-tokens';
import { currentNavigation } from './current-navigation';
import type { Routing } from './routing';
import type { RoutingOptions } from './routing-options';
import { createRuleBook } from './rule-book';

/** An app that answers every attempt to leave with a navigation of its own must not freeze. */
const MOST_ATTEMPTS = 25;
/** NG04002, "Cannot match any routes". */
const NO_MATCH = 4002;

/** The routes of a page, parents first. */
function routesOf({ routeConfig, children }: ActivatedRouteSnapshot): Route[] {
  const below = children.flatMap(routesOf);
  return routeConfig ? [routeConfig, ...below] : below;
}

const asksOnlyOnce = (route: Route) => 'canLoad' in route;

const hasFailed = (event: Event): event is NavigationError | NavigationCancel =>
  event.type === EventType.NavigationError ||
  (event.type === EventType.NavigationCancel &&
    event.code === NavigationCancellationCode.NoDataFromResolver);

/**
 * The router asks guards only on the way in, and never those of a parent that stays. This asks
 * them again after a change, and after each navigation that follows, until the page may stay.
 */
export function keepGuarding(urls: Required<RoutingOptions>): Routing {
  const state = inject(SESSION_STATE);
  const router = inject(Router);
  const book = createRuleBook();
  const routing: Routing = { session: inject(AuthSession), router, urls, note: book.note, recheck };
  const report = injectReporter();
  /** Navigations made since the last change. Undefined once the page on show may stay. */
  let attempts: number | undefined;
  /** After an attempt the app has the word, so that a `canDeactivate` that says no is asked once. */
  let ourTurn = false;
  /** What is known of the navigation that is running, or has only just stopped. */
  let latest: { target?: RouterStateSnapshot; failedUrl?: string; metChange?: boolean } = {};

  function recheck() {
    attempts = 0;
    ourTurn = true;
    checkSoon();
  }

  function redirectFrom(page: RouterStateSnapshot, routes = routesOf(page.root)) {
    return routes
      .flatMap(book.rulesOf)
      .map((rule) => rule(routing, router.parseUrl(page.url)))
      .find(Boolean);
  }

  function leaveFor(redirect: UrlTree, replaceUrl: boolean) {
    ourTurn = false;
    // `info` marks the navigation as ours, through its redirects too.
    const extras = { replaceUrl, onSameUrlNavigation: 'reload', info: routing } as const;
    const isSameUrl = router.serializeUrl(redirect) === router.url;
    router.navigateByUrl(redirect, extras).catch((error: { code?: unknown } | null) => {
      // A rule that has its URL matched again expects that no route may be left for it.
      if (isSameUrl && error?.code === NO_MATCH) return;
      // The code of a lazy login page cannot be fetched while the browser is offline.
      const returns = merge(fromEvent(window, 'online'), fromEvent(window, 'focus'));
      subscription.add(returns.pipe(take(1)).subscribe(recheck));
      report(error);
    });
  }

  function check() {
    if (state.isClosed()) return;
    const running = currentNavigation(router);
    const { target, failedUrl, metChange } = latest;
    if (!running) latest = {};
    if (!ourTurn || attempts === undefined || attempts >= MOST_ATTEMPTS) return;

    const fromTarget = target && redirectFrom(target);
    // A navigation to a page that the user may see can be the app's own answer to the change.
    if (running && !fromTarget) return;
    const fromShown = redirectFrom(router.routerState.snapshot);
    const redirect = fromTarget ?? fromShown;
    attempts++;
    if (redirect) {
      // Whoever logs in after a deliberate logout should not land on the last user's page.
      const isLastUsers = state.current().ended === 'logout' && (fromShown || metChange);
      if (isLastUsers) delete redirect.queryParams['returnUrl'];
      // Back and Forward replace their entry. A new one in front of it would trap the user there.
      leaveFor(redirect, !!fromShown || !!running?.extras.replaceUrl);
    } else if (failedUrl && attempts === 1 && state.current().ended) {
      // It met the end of the session before it met a guard. On a second try the guards know, and
      // if it fails again, the app has heard of that already.
      router.navigateByUrl(failedUrl).catch(ignore);
    } else {
      attempts = undefined;
    }
  }

  function checkSoon() {
    void Promise.resolve().then(check);
  }

  function follow(event: Event) {
    book.follow(event);
    const navigation = currentNavigation(router);
    const isTheApps = !!navigation && navigation.extras.info !== routing;
    if (isTheApps) ourTurn = true;
    if (event.type === EventType.NavigationStart) latest = {};
    if (hasFailed(event)) latest.failedUrl = event.url;
    // The listening begins at the first guard, which may come after the routes were recognized.
    if (event.type === EventType.GuardsCheckEnd) latest.target = event.state;
    if (event.type === EventType.RoutesRecognized) {
      latest.target = event.state;
      const unasked = routesOf(event.state.root).filter(asksOnlyOnce);
      if (isTheApps && redirectFrom(event.state, unasked)) recheck();
      // At once, so that a page which is closed to the user is never built.
      check();
    }
    checkSoon();
  }

  const records = state.changes.pipe(map(state.current), distinctUntilChanged(), skip(1));
  const subscription = records.subscribe(() => {
    latest.metChange = true;
    recheck();
  });
  subscription.add(router.events.subscribe(follow));
  inject(DestroyRef).onDestroy(() => subscription.unsubscribe());
  return routing;
}
