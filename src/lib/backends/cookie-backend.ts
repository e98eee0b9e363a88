import { HttpErrorResponse, type HttpClient } from '@angular/common/http';
import { catchError, map, of, switchMap, type Observable } from 'rxjs';
import { isObject, type Tokens } from '../core/tokens';
import { readCookie } from '../storage/read-cookie';
import type { AuthBackend } from './auth-backend';
import { speak } from './dialect';
import { call, type BackendOptions } from './endpoints';
import { readLoosely } from './loose-answer';
import { findTokens } from './token-answer';

export interface CookieBackendOptions extends BackendOptions {
  /** Where the claims come from when script sees no token. Null: nowhere. Default: `/auth/profile`. */
  profilePath?: string | null;
  /** The readable cookie with the XSRF token, or a way to get the token. Default: `XSRF-TOKEN`. */
  xsrfCookie?: string | (() => string | null | undefined);
  /** Default: `X-XSRF-TOKEN`. */
  xsrfHeader?: string;
}

/**
 * The refresh token is in an HttpOnly cookie. The access token is in another, or comes in JSON and
 * is held in memory; the login's answer shows which.
 */
export function cookieBackend(options: CookieBackendOptions = {}): AuthBackend {
  const { profilePath = '/auth/profile', xsrfCookie = 'XSRF-TOKEN' } = options;
  const { xsrfHeader = 'X-XSRF-TOKEN' } = options;

  // Angular's own XSRF interceptor leaves out other origins, and does not run again for a replay.
  function credentials(method = 'POST') {
    const token = typeof xsrfCookie === 'string' ? readCookie(xsrfCookie) : xsrfCookie();
    const headers = token && !/^(GET|HEAD)$/i.test(method) ? { [xsrfHeader]: token } : {};
    return { withCredentials: true, headers };
  }

  /** The cookies are set by now, so only the `fatal` status may undo the login or refresh. */
  function withProfile(tokens: Tokens, http: HttpClient, fatal?: number): Observable<Tokens> {
    if (tokens.accessToken || tokens.claims || profilePath === null) return of(tokens);
    return call(http, 'GET', profilePath, credentials('GET')).pipe(
      map(({ body }) => ({ ...tokens, claims: isObject(body) ? body : undefined })),
      catchError((error: unknown) => {
        if (error instanceof HttpErrorResponse && error.status === fatal) throw error;
        return of(tokens);
      }),
    );
  }

  const routes = speak(
    {
      loginPath: '/auth/login',
      refreshPath: '/auth/refresh',
      loginOptions: credentials,
      present: () => credentials(),
      canRefresh: () => true,
      read: readLoosely((response) => ({
        ...findTokens(response, options),
        refreshToken: undefined,
      })),
    },
    options,
  );

  return {
    ...routes,
    usesCookies: true,
    // A 401 from the profile shows that the browser has not accepted the cookies.
    login: (body, http) =>
      routes.login(body, http).pipe(switchMap((tokens) => withProfile(tokens, http, 401))),
    refresh: (current, http) =>
      routes.refresh(current, http).pipe(switchMap((tokens) => withProfile(tokens, http))),
    prepare: (request) =>
      request.clone({ withCredentials: true, setHeaders: credentials(request.method).headers }),
  };
}
