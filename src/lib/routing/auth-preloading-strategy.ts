import { inject, Injectable } from '@angular/core';
import type { PreloadingStrategy, Route } from '@angular/router';
import { catchError, EMPTY, filter, switchMap, take, type Observable } from 'rxjs';
import { AuthSession } from '../session/auth-session';
import { rolesOfGuard } from './guards';

/**
 * Preloads lazy routes once the user is signed in, except those with `data: { preload: false }`
 * and those whose `roleGuard` the user would not pass.
 *
 * @example
 * ```ts
 * provideRouter(routes, withPreloading(AuthPreloadingStrategy));
 * ```
 */
@Injectable({ providedIn: 'root' })
export class AuthPreloadingStrategy implements PreloadingStrategy {
  readonly #session = inject(AuthSession);

  preload(route: Route, load: () => Observable<unknown>): Observable<unknown> {
    if (route.data?.['preload'] === false) return EMPTY;
    const mayOpen = () =>
      [route.canMatch, route.canActivate, route.canActivateChild].flat().every((guard) => {
        const roles = typeof guard === 'function' ? rolesOfGuard.get(guard) : undefined;
        return !roles || this.#session.hasRole(...roles);
      });
    return this.#session.isAuthenticated$.pipe(
      filter(Boolean),
      take(1),
      filter(mayOpen),
      // An error would end all preloading. The navigation that needs the chunk reports it.
      switchMap(() => load().pipe(catchError(() => EMPTY))),
    );
  }
}
