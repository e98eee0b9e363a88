import { inject, Injectable, Injector, runInInjectionContext } from '@angular/core';
import type { PreloadingStrategy, Route } from '@angular/router';
import { catchError, concatMap, EMPTY, every, filter, from, of, take, type Observable } from 'rxjs';
import { AuthSession } from '../session/auth-session';
import { admissions } from './admissions';

/**
 * Preloads lazy routes once the user is signed in, except those with `data: { preload: false }`
 * and those whose `roleGuard`, `permissionGuard` or `sessionGuard` the user would not pass.
 *
 * @example
 * ```ts
 * provideRouter(routes, withPreloading(AuthPreloadingStrategy));
 * ```
 */
@Injectable({ providedIn: 'root' })
export class AuthPreloadingStrategy implements PreloadingStrategy {
  readonly #session = inject(AuthSession);
  readonly #injector = inject(Injector);

  preload(route: Route, load: () => Observable<unknown>): Observable<unknown> {
    if (route.data?.['preload'] === false) return EMPTY;
    return this.#session.isAuthenticated$.pipe(
      filter(Boolean),
      take(1),
      concatMap(() => this.#mayOpen(route)),
      filter(Boolean),
      concatMap(() => load()),
      // An error would end all preloading. The navigation that needs the route reports it.
      catchError(() => EMPTY),
    );
  }

  #mayOpen({ canMatch, canActivate, canActivateChild }: Route): Observable<boolean> {
    return from([canMatch, canActivate, canActivateChild].flat()).pipe(
      concatMap((guard) => {
        const admission = typeof guard === 'function' ? admissions.get(guard) : undefined;
        return admission ? runInInjectionContext(this.#injector, admission) : of(true);
      }),
      every(Boolean),
    );
  }
}
