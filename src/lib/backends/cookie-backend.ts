import type { HttpClient } from '@angular/common/http';
import { catchError, EMPTY, filter, map, of, switchMap, type Observable } from 'rxjs';
import { AuthError } from '../core/auth-error';
import { isObject, type Tokens } from '../core/tokens';
import { isRefusalStatus, type AuthBackend } from './auth-backend';
import type { CookieBackendOptions } from './cookie-options';
import { cookieRequests } from './cookie-requests';
import { speak } from './dialect';
import { call } from './endpoints';
import { callLoosely } from './loose-call';
import { findTokens } from './token-answer';

export type { CookieBackendOptions };

/** Whether a failure of the profile call is passed on. Any other leaves the claims out. */
type IsFatal = (error: unknown) => boolean;

const never: IsFatal = () => false;
/** The browser has not accepted the cookies that the login has just set. */
const isUnauthorized: IsFatal = (error) => isObject(error) && error['status'] === 401;
const isOutage: IsFatal = (error) => !isRefusalStatus(error);

/**
 * The refresh token is in an HttpOnly cookie. The access token is in another, or comes in JSON and
 * is held in memory; the login's answer shows which.
 */
export function cookieBackend(options: CookieBackendOptions = {}): AuthBackend {
  const { profilePath = '/auth/profile', readClaims = (body: object) => body } = options;
  if (options.discover && profilePath === null && options.refreshPath === null) {
    throw new AuthError('invalid_config', 'discover needs a profilePath or a refreshPath to ask.');
  }
  const requests = cookieRequests(options);
  const routes = speak(
    {
      loginPath: '/auth/login',
      refreshPath: '/auth/refresh',
      loginOptions: requests.ordinary,
      present: requests.lasting,
      presentAtLogout: options.logoutWithBearer ? requests.ordinary : requests.lasting,
      canRefresh: () => true,
      send: callLoosely,
      read: (response) => ({ ...findTokens(response, options), refreshToken: undefined }),
    },
    options,
  );

  const namesUser = ({ accessToken, claims }: Tokens) => !!(accessToken || claims);

  function withProfile<T extends Tokens>(tokens: T, http: HttpClient, isFatal: IsFatal) {
    if (namesUser(tokens) || profilePath === null) return of(tokens);
    return call(http, 'GET', profilePath, { withCredentials: true }).pipe(
      catchError((error: unknown) => {
        if (isFatal(error)) throw error;
        return of({ body: null });
      }),
      map(({ body }): T => {
        const claims = isObject(body) && readClaims(body);
        return { ...tokens, claims: isObject(claims) ? claims : undefined };
      }),
    );
  }

  // The cookies are renewed by the time of the profile call, so its failure must not undo that.
  const refresh = (current: Tokens, http: HttpClient) =>
    routes.refresh(current, http).pipe(switchMap((tokens) => withProfile(tokens, http, never)));

  /** The profile is asked first, because that spends no token. */
  function discover(http: HttpClient): Observable<Tokens> {
    const renewable = routes.canRefresh({});
    const byRefresh = () =>
      refresh({}, http).pipe(filter((tokens) => namesUser(tokens) || profilePath === null));
    // Only a refresh tells how long the token lives, and such a server cannot wait for the 401.
    if (renewable && options.renewsOnlyLive) return byRefresh();
    return withProfile<Tokens>({}, http, isOutage).pipe(
      switchMap((found) => {
        if (found.claims) return of(found);
        return renewable ? byRefresh() : EMPTY;
      }),
    );
  }

  return {
    ...routes,
    usesCookies: true,
    login: (body, http, step) =>
      routes
        .login(body, http, step)
        .pipe(switchMap((tokens) => withProfile(tokens, http, isUnauthorized))),
    refresh,
    discover: options.discover ? discover : undefined,
    prepare: requests.prepare,
    prepareGuest: requests.prepare,
  };
}
