import { ErrorHandler, inject, Injector, runInInjectionContext } from '@angular/core';
import { AuthError } from '../core/auth-error';
import { isObject } from '../core/tokens';
import { isUpToDate, USER_SOURCE } from '../features/user/user-source';
import { AuthSession } from '../session/auth-session';

/** A guard's predicate, together with the session and the user that it is about. */
export interface SessionTest {
  /** On the way in. A user whose last load failed may be out of date, and gets no further. */
  admits(): boolean;
  /** For the page on show: it stays while the user of a new login is on the way. */
  bars(): boolean;
  /** The user of a new login is on the way. */
  isPending(): boolean;
  /** Somebody is signed in, and a failed or slow load leaves open what they may do. */
  isUndecided(): boolean;
}

/** A predicate that throws lets nobody in. `report` hears why; by default the `ErrorHandler` does. */
export function injectTest(
  predicate: () => unknown,
  report?: (error: unknown) => void,
): SessionTest {
  const injector = inject(Injector);
  const session = inject(AuthSession);
  const user = inject(USER_SOURCE, { optional: true });

  function ask(): boolean {
    const answer = runInInjectionContext(injector, predicate);
    // A promise, a signal or a UrlTree is truthy, and would let everyone in.
    if (isObject(answer) || typeof answer === 'function') {
      throw new AuthError('invalid_config', 'A sessionGuard predicate returns a boolean, at once.');
    }
    return !!answer;
  }

  function holds(): boolean {
    if (!session.loginId() || user?.state().value === null) return false;
    try {
      return ask();
    } catch (error) {
      if (report) report(error);
      else injector.get(ErrorHandler).handleError(error);
      return false;
    }
  }

  const isPending = () => user?.state().status === 'loading';
  const isUndecided = () => !!user && !!session.loginId() && !isUpToDate(user.state());

  return {
    isUndecided,
    admits: () => !isUndecided() && holds(),
    isPending,
    bars: () => !isPending() && !holds(),
  };
}
