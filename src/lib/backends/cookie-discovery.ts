import type { HttpClient } from '@angular/common/http';
import { catchError, EMPTY, filter, ignoreElements, of, switchMap, throwIfEmpty } from 'rxjs';
import { AuthError } from '../core/auth-error';
import type { Tokens } from '../core/tokens';
import { isRefusalStatus, type AuthBackend } from './auth-backend';
import type { CookieBackendOptions } from './cookie-options';
import { namesUser, type WithProfile } from './cookie-profile';
import type { Routes } from './dialect';

const isOutage = (error: unknown) => !isRefusalStatus(error);

/** What `discover: true` changes in a backend. The profile is asked first: that spends no token. */
export function cookieDiscovery(
  backend: Routes,
  withProfile: WithProfile,
  { profilePath, logoutPath, renewsOnlyLive }: CookieBackendOptions,
): Pick<AuthBackend, 'discover' | 'logout'> {
  const renewable = backend.canRefresh({});
  if (profilePath === null && !renewable) {
    throw new AuthError('invalid_config', 'discover needs a profilePath or a refreshPath to ask.');
  }

  const byProfile = (http: HttpClient) => withProfile<Tokens>({}, http, isOutage);

  function byRefresh(http: HttpClient) {
    if (!renewable) return EMPTY;
    const renewed = backend.refresh({}, http);
    return renewed.pipe(filter((tokens) => namesUser(tokens) || profilePath === null));
  }

  /** Emits if the server has no session for this browser. */
  const isGone = (http: HttpClient) =>
    byProfile(http).pipe(
      filter((found) => !namesUser(found)),
      switchMap(() => (renewable ? isRefreshRefused(http) : of(true))),
    );

  const isRefreshRefused = (http: HttpClient) =>
    backend.refresh({}, http).pipe(
      ignoreElements(),
      catchError((error: unknown) => (backend.isRejection(error) ? of(true) : EMPTY)),
    );

  return {
    discover(http) {
      // Only a refresh tells how long the token lives, and such a server cannot wait for the 401.
      if (renewable && renewsOnlyLive) return byRefresh(http);
      return byProfile(http).pipe(
        switchMap((found) => (namesUser(found) ? of(found) : byRefresh(http))),
      );
    },

    // No session is looked for until a logout is confirmed. A route that refuses guests never
    // confirms one whose session has died, and a server that logs out by a redirect has no route.
    logout(current, http) {
      if (logoutPath === null) return isGone(http);
      return backend.logout(current, http).pipe(
        catchError((error: unknown) => {
          if (isOutage(error)) throw error;
          return isGone(http).pipe(throwIfEmpty(() => error));
        }),
      );
    },
  };
}
