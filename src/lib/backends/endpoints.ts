import type { HttpClient, HttpHeaders, HttpResponse } from '@angular/common/http';
import type { Observable } from 'rxjs';
import type { Tokens } from '../core/tokens';
import { settingsOf } from './backend-client';

/** How to read an answer where the common spellings do not fit. */
export interface AnswerOptions {
  /** The names of the answer's fields, at its top or under `data`. */
  fields?: { accessToken?: string; refreshToken?: string; expiresIn?: string };
  /** Takes the place of `fields`, for every other shape. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the caller knows their backend
  readTokens?: (body: any, headers: HttpHeaders) => Tokens;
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
}

export interface CallOptions {
  body?: unknown;
  headers?: Record<string, string>;
  withCredentials?: boolean;
}

export function call(
  http: HttpClient,
  method = 'POST',
  path: string,
  options: CallOptions,
): Observable<HttpResponse<unknown>> {
  const url = /^(https?:)?\/\//i.test(path)
    ? path
    : `${settingsOf(http).apiUrl}/${path.replace(/^\//, '')}`;
  return http.request<unknown>(method, url, { ...options, observe: 'response' });
}

/** Sends a token as API requests do, under the configured `headerName` and `scheme`. */
export const asBearer = (http: HttpClient, token = ''): CallOptions => ({
  headers: Object.fromEntries([settingsOf(http).tokenHeader(token)]),
});
