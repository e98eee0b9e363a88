import { inject } from '@angular/core';
import type { ActivatedRouteSnapshot, Route, UrlTree } from '@angular/router';
import { concatMap, map, of } from 'rxjs';
import { AuthError } from '../core/auth-error';
import { ignore } from '../core/clock';
import { USER_SOURCE } from '../features/user/user-source';
import { SESSION_STATE } from '../session/session-tokens';
import { admissions } from './admissions';
import { currentNavigation } from './current-navigation';
import { injectKnown, injectRouting, judge, type AuthGuard } from './guards';
import { turnAway } from './redirects';
import type { Routing, Rule } from './routing';
import { comeBack, giveWay, returnFrom } from './second-chances';
import { injectTest, type SessionTest } from './session-test';
import { injectUserWait } from './user-wait';

export interface SessionGuardOptions {
  /**
   * Where everyone else goes. `false`, in `canMatch`, goes on to the next route that matches.
   * Default: the login page for a guest, and the forbidden page for a user.
   */
  otherwise?: string | false;
}

/**
 * Lets signed-in users through if the predicate holds. It runs in an injection context once the user
 * of `withUser` is there, and again when the session or the user changes.
 *
 * @example
 * ```ts
 * canMatch: [sessionGuard(() => inject(AuthUser).can('beta'), { otherwise: false })]
 * ```
 */
export function sessionGuard(
  predicate: () => boolean | null | undefined,
  { otherwise }: SessionGuardOptions = {},
): AuthGuard {
  checkArguments(predicate, otherwise);

  function enter(
    routing: Routing,
    route: Route | ActivatedRouteSnapshot,
    test: SessionTest,
  ): boolean | UrlTree {
    const sharesPath = otherwise === false && 'canMatch' in route;
    const refusal: Rule = (_, target) => {
      const redirect = otherwise ? routing.router.parseUrl(otherwise) : turnAway(routing, target);
      if (test.isUndecided()) returnFrom(routing, redirect, target, test);
      return redirect;
    };
    if (test.admits()) {
      const leave: Rule = (_, target) => (test.bars() ? refusal(routing, target) : undefined);
      const rule = orStartOver(test, sharesPath ? giveWay(test) : leave);
      return judge(routing, route, rule, nextName(routing, route));
    }
    if (sharesPath) comeBack(routing, test);
    return otherwise === false ? false : judge(routing, route, refusal);
  }

  const check: AuthGuard = (route) => {
    const routing = injectRouting();
    const test = injectTest(predicate);
    const state = inject(SESSION_STATE);
    return injectKnown(routing).pipe(
      concatMap(injectUserWait(routing)),
      // The app's destruction ends the wait too, and its router can no longer be used.
      map(() => !state.isClosed() && enter(routing, route, test)),
    );
  };
  admissions.set(check, () => {
    // Preloading lacks the route's own providers. The navigation reports a predicate that is wrong.
    const test = injectTest(predicate, ignore);
    const settled = inject(USER_SOURCE, { optional: true })?.settled ?? of(true);
    return settled.pipe(map(test.admits));
  });
  return check;
}

/** A navigation that was admitted for the last user begins again, and so waits for the new one. */
function orStartOver(test: SessionTest, rule: Rule): Rule {
  let hasStartedOver = false;
  return (routing, target) => {
    const { router } = routing;
    const isAhead = router.serializeUrl(target) !== router.url;
    if (hasStartedOver || !isAhead || !test.isPending()) return rule(routing, target);
    hasStartedOver = true;
    return target;
  };
}

function checkArguments(predicate: unknown, otherwise: unknown) {
  const isRoute = typeof otherwise === 'string' && /^\/(?!\/)/.test(otherwise);
  if (typeof predicate !== 'function' || !(isRoute || otherwise === false || otherwise == null)) {
    throw new AuthError(
      'invalid_config',
      'sessionGuard needs a function, and `otherwise` is false or a route that begins with a slash.',
    );
  }
}

const entries = /* @__PURE__ */ new WeakMap<object, { round: string; count: number }>();

/**
 * Numbers a route's predicates within one navigation. A guard that the app makes anew for each
 * visit, around the route's parameters, so takes the place of the last visit's. Matching and
 * activation are counted apart, because a visit may have one without the other.
 */
function nextName({ router }: Routing, route: Route | ActivatedRouteSnapshot): string {
  const config = ('routeConfig' in route && route.routeConfig) || route;
  const stage = 'routeConfig' in route ? 'activation' : 'matching';
  const round = `${stage} ${currentNavigation(router)?.id}`;
  const last = entries.get(config);
  const count = last?.round === round ? last.count + 1 : 1;
  entries.set(config, { round, count });
  return `${stage} ${count}`;
}
