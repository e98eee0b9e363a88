import type { AuthBackend } from './auth-backend';
import { speak } from './dialect';
import { bearer, type BackendOptions } from './endpoints';

export interface BodyBackendOptions extends BackendOptions {
  /** The refresh token's name in the request. Default: `refreshToken`. */
  refreshField?: string;
  /** Sends the old access token too, under this name. */
  accessField?: string;
}

/** Tokens in JSON from `/auth/login`; `/auth/refreshtoken` takes the refresh token in its body. */
export function bodyBackend(options: BodyBackendOptions = {}): AuthBackend {
  const { refreshField = 'refreshToken', accessField } = options;
  return speak(
    {
      loginPath: '/auth/login',
      refreshPath: '/auth/refreshtoken',
      present: ({ accessToken, refreshToken }, http) => ({
        body: { ...(accessField && { [accessField]: accessToken }), [refreshField]: refreshToken },
        // Without a refresh token, only the access token can say which login is to end.
        headers: refreshToken ? {} : bearer(http, accessToken),
      }),
    },
    options,
  );
}
