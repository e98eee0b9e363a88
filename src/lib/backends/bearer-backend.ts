import type { AuthBackend } from './auth-backend';
import { speak } from './dialect';
import { bearer, type BackendOptions } from './endpoints';

export interface BearerBackendOptions extends BackendOptions {
  /** `accessToken` is the earlier spelling of `refreshWithBearer: true`. */
  refreshWith?: 'refreshToken' | 'accessToken';
  /** `accessToken` is the earlier spelling of `logoutWithBearer: true`. */
  logoutWith?: 'refreshToken' | 'accessToken';
}

/**
 * Tokens in JSON from `/auth`; `/auth/refresh` takes the refresh token as its bearer. For a server
 * that has no refresh token, `refreshWithBearer` trades in the access token, at the logout too.
 */
export function bearerBackend(options: BearerBackendOptions = {}): AuthBackend {
  const {
    refreshWith,
    logoutWith,
    refreshWithBearer = refreshWith === 'accessToken',
    logoutWithBearer = logoutWith ? logoutWith === 'accessToken' : refreshWithBearer,
  } = options;
  return speak(
    {
      loginPath: '/auth',
      refreshPath: '/auth/refresh',
      present: ({ accessToken, refreshToken }, http) => ({
        headers: bearer(http, refreshToken ?? accessToken),
      }),
      canRefresh: ({ accessToken, refreshToken }) =>
        !!(refreshWithBearer ? accessToken : refreshToken),
    },
    { ...options, refreshWithBearer, logoutWithBearer },
  );
}
