import { HttpErrorResponse } from '@angular/common/http';
import { catchError, switchMap } from 'rxjs';
import type { Tokens } from '../core/tokens';
import type { AuthBackend } from './auth-backend';
import { speak } from './dialect';
import { asBearer, type BackendOptions } from './endpoints';

export interface BodyBackendOptions extends BackendOptions {
  /** The refresh token's name in the request. Default: `refreshToken`. */
  refreshField?: string;
  /** Sends the old access token too, under this name. */
  accessField?: string;
  /** Further fields for the refresh and logout calls. */
  extraFields?: Record<string, unknown>;
  /** Sends the access token as the logout call's bearer, for servers that guard that route. */
  logoutWithBearer?: boolean;
}

/** Tokens in JSON from `/auth/login`; `/auth/refreshtoken` takes the refresh token in its body. */
export function bodyBackend(options: BodyBackendOptions = {}): AuthBackend {
  const { refreshField = 'refreshToken', accessField, extraFields, logoutWithBearer } = options;
  const present = ({ accessToken, refreshToken }: Tokens) => ({
    body: {
      ...extraFields,
      ...(accessField && { [accessField]: accessToken }),
      [refreshField]: refreshToken,
    },
  });
  const routes = speak(
    {
      loginPath: '/auth/login',
      refreshPath: '/auth/refreshtoken',
      present,
      presentAtLogout: (current, http) => ({
        ...present(current),
        ...((logoutWithBearer || !current.refreshToken) && asBearer(http, current.accessToken)),
      }),
    },
    options,
  );
  if (!logoutWithBearer) return routes;

  return {
    ...routes,
    // A guarded route turns an expired bearer away, which would leave the refresh token alive.
    logout: (current, http) =>
      routes.logout(current, http).pipe(
        catchError((error: unknown) => {
          const expired = error instanceof HttpErrorResponse && error.status === 401;
          if (!expired || !routes.canRefresh(current)) throw error;
          return routes
            .refresh(current, http)
            .pipe(
              switchMap(({ accessToken, refreshToken = current.refreshToken }) =>
                routes.logout({ accessToken, refreshToken }, http),
              ),
            );
        }),
      ),
  };
}
