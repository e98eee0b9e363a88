import type { HttpClient, HttpResponse } from '@angular/common/http';
import { EMPTY, map, type OperatorFunction } from 'rxjs';
import type { Tokens } from '../core/tokens';
import type { AuthBackend } from './auth-backend';
import { call, type BackendOptions, type CallOptions } from './endpoints';
import { requireTokens } from './token-answer';

/** All that the dialects with a login, a refresh and a logout route differ in. */
interface Dialect {
  loginPath: string;
  refreshPath: string;
  /** How the refresh call, and by default the logout call, shows what it holds. */
  present(current: Tokens, http: HttpClient): CallOptions;
  presentAtLogout?(current: Tokens, http: HttpClient): CallOptions;
  /** Default: there is a refresh token. */
  canRefresh?(current: Tokens): boolean;
  read?: OperatorFunction<HttpResponse<unknown>, Tokens>;
  loginOptions?(): CallOptions;
}

type Routes = AuthBackend & Required<Pick<AuthBackend, 'logout' | 'canRefresh'>>;

export function speak(dialect: Dialect, options: BackendOptions): Routes {
  const {
    loginPath = dialect.loginPath,
    refreshPath = dialect.refreshPath,
    logoutPath = '/auth/logout',
  } = options;
  const read = dialect.read ?? map((response) => requireTokens(response, options));
  return {
    login: (body, http) =>
      call(http, options.loginMethod, loginPath, { ...dialect.loginOptions?.(), body }).pipe(read),
    refresh: (current, http) =>
      call(http, options.refreshMethod, refreshPath ?? '', dialect.present(current, http)).pipe(
        read,
      ),
    logout: (current, http) =>
      logoutPath === null
        ? EMPTY
        : call(
            http,
            options.logoutMethod,
            logoutPath,
            (dialect.presentAtLogout ?? dialect.present)(current, http),
          ),
    canRefresh: (current) =>
      refreshPath !== null && (dialect.canRefresh?.(current) ?? !!current.refreshToken),
    isRejection: options.isRejection,
  };
}
