import type { HttpClient, HttpHeaders, HttpResponse } from '@angular/common/http';
import type { Observable } from 'rxjs';
import type { Tokens } from '../core/tokens';
import { settingsOf } from './backend-client';
import { uncached } from './uncached';

/** How to read an answer where the common spellings do not fit. */
export interface AnswerOptions {
  /** The names of the answer's fields, at its top or under `data`. In a list, the first wins. */
  fields?: {
    accessToken?: string | readonly string[];
    refreshToken?: string | readonly string[];
    expiresIn?: string | readonly string[];
  };
  /** Takes the place of `fields`, for every other shape. A login may give a refresh token alone. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the caller knows their backend
  readTokens?: (body: any, headers: HttpHeaders) => Tokens;
  /**
   * Whether a login's answer, be it a success or an error, asks for a second step. `login()` then
   * rejects with the code `challenge`. An empty body is given as `{}`.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the caller knows their backend
  isChallenge?: (body: any, headers: HttpHeaders) => boolean;
  /** Whether a failed refresh means "signed out". Default: status 400, 401 or 403. */
  isRejection?: (error: unknown) => boolean;
}

/** Paths hang off the first `apiUrl`; a whole URL is taken as it is. Methods default to POST. */
export interface BackendOptions extends AnswerOptions {
  loginPath?: string;
  loginMethod?: string;
  /** Null: the backend has no refresh. */
  refreshPath?: string | null;
  refreshMethod?: string;
  /** Null: the backend has no logout. */
  logoutPath?: string | null;
  logoutMethod?: string;
  /** Further fields for the bodies of the refresh and logout calls. */
  extraFields?: Record<string, unknown>;
  /** Sends the access token as the refresh call's bearer. */
  refreshWithBearer?: boolean;
  /** Sends the access token as the logout call's bearer, and renews it if it is turned away. */
  logoutWithBearer?: boolean;
  /** The server renews no token after it has expired, so renewal starts at half of its life. */
  renewsOnlyLive?: boolean;
}

export interface CallOptions {
  body?: unknown;
  headers?: Record<string, string>;
  withCredentials?: boolean;
}

export const urlOf = (http: HttpClient, path: string): string =>
  /^(https?:)?\/\//i.test(path) ? path : `${settingsOf(http).apiUrl}/${path.replace(/^\//, '')}`;

export function call(
  http: HttpClient,
  method = 'POST',
  path: string,
  options: CallOptions,
): Observable<HttpResponse<unknown>> {
  const url = urlOf(http, path);
  const fresh = method === 'GET' ? uncached(url) : undefined;
  return http.request<unknown>(method, url, {
    ...options,
    headers: { ...options.headers, ...fresh?.headers },
    params: fresh?.params,
    transferCache: false,
    observe: 'response',
  });
}

/** The header that carries a token as API requests do. Empty if there is no token. */
export const bearer = (http: HttpClient, token?: string): Record<string, string> =>
  token ? Object.fromEntries([settingsOf(http).tokenHeader(token)]) : {};
