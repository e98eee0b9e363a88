import { inject } from '@angular/core';
import { of, shareReplay, skip, type Observable } from 'rxjs';
import { USER_SOURCE, type UserSource } from '../features/user/user-source';
import { currentNavigation } from './current-navigation';
import type { Routing } from './routing';

/** Emits once, when the running navigation has waited for the user of `withUser`. */
export type UserWait = () => Observable<unknown>;

const waits = /* @__PURE__ */ new WeakMap<Routing, UserWait>();

/** Ties the user to the guards at the first that needs it, so that `authGuard` stays small. */
export function injectUserWait(routing: Routing): UserWait {
  const user = inject(USER_SOURCE, { optional: true });
  if (!user) return () => of(true);
  const wait = waits.get(routing) ?? connect(routing, user);
  waits.set(routing, wait);
  return wait;
}

function connect({ router, session, recheck }: Routing, user: UserSource): UserWait {
  user.changes.pipe(skip(1)).subscribe(recheck);
  let last: { navigationId: number; login: string | null; wait: Observable<unknown> } | undefined;

  // The guards of one navigation share one wait, or their bounds would add up.
  return () => {
    const navigationId = currentNavigation(router)?.id ?? NaN;
    const login = session.loginId();
    if (last?.navigationId !== navigationId || last.login !== login) {
      user.retry();
      last = { navigationId, login, wait: user.settled.pipe(shareReplay(1)) };
    }
    return last.wait;
  };
}
