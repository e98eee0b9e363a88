import type { HttpClient, HttpHeaders, HttpRequest } from '@angular/common/http';
import type { Observable } from 'rxjs';
import type { Tokens } from '../core/tokens';

/**
 * How to talk to a token server. `http` runs the app's other interceptors, but never ours.
 *
 * @example
 * ```ts
 * const backend: AuthBackend = {
 *   login: (credentials, http) => http.post<Tokens>('/api/login', credentials),
 *   refresh: ({ refreshToken }, http) => http.post<Tokens>('/api/renew', { refreshToken }),
 * };
 * ```
 */
export interface AuthBackend {
  login(credentials: unknown, http: HttpClient): Observable<Tokens>;
  refresh(current: Tokens, http: HttpClient): Observable<Tokens>;
  logout?(current: Tokens, http: HttpClient): Observable<unknown>;
  /** Whether a failed refresh means "signed out". Default: status 400, 401 or 403. */
  isRejection?(error: unknown): boolean;
  /** If not, `refresh` is never called, and the API's refusal ends the session. Default: true. */
  canRefresh?(current: Tokens): boolean;
  /** Changes each API request of a signed-in user, before the token is added. */
  prepare?(request: HttpRequest<unknown>): HttpRequest<unknown>;
  /** New tokens in the headers of an ordinary response to a request that carried `sent`. */
  renewedBy?(headers: HttpHeaders, sent: Tokens): Tokens | undefined;
  /** The browser holds the lasting token in a cookie. No token is stored, and none is needed. */
  readonly usesCookies?: boolean;
  /** The server renews no token before it has expired, so there is no point in asking early. */
  readonly renewsOnlyExpired?: boolean;
}

/**
 * The client that backends are handed. The settings ride on it, and not on a further parameter,
 * so that a backend which wraps a built-in one has only `http` to pass on.
 */
export interface BackendClient extends HttpClient {
  readonly apiUrl: string;
  tokenHeader(token: string): [name: string, value: string];
}

export const isRefusalStatus = (error: unknown): boolean =>
  [400, 401, 403].includes((error as { status: number } | null)?.status ?? 0);
