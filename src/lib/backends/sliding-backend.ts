import type { HttpClient } from '@angular/common/http';
import type { Tokens } from '../core/tokens';
import type { AuthBackend } from './auth-backend';
import { speak } from './dialect';
import { asBearer, call, type BackendOptions } from './endpoints';
import { noTokenInAnswer, succeeds, tokenIn } from './header-tokens';
import { readLoosely } from './loose-answer';
import { findTokens } from './token-answer';

export interface SlidingBackendOptions extends Omit<
  BackendOptions,
  'refreshPath' | 'refreshMethod'
> {
  /** The response header with the renewed token. Default: `Access-Token`. */
  accessHeader?: string;
  /** Any cheap GET that needs a login; it is asked when a token has expired. Default: `/auth/profile`. */
  probePath?: string;
}

/** The server keeps the refresh token, and renews an expired access token in a response header. */
export function slidingBackend(options: SlidingBackendOptions = {}): AuthBackend {
  const { accessHeader = 'Access-Token', probePath = '/auth/profile' } = options;
  const present = ({ accessToken }: Tokens, http: HttpClient) => asBearer(http, accessToken);
  return {
    ...speak(
      {
        loginPath: '/auth/login',
        refreshPath: probePath,
        present,
        canRefresh: ({ accessToken }) => !!accessToken,
        read: readLoosely((response) => {
          const tokens = findTokens(response, options);
          const accessToken = tokens.accessToken ?? tokenIn(response.headers, accessHeader);
          if (!accessToken) throw noTokenInAnswer(response, accessHeader);
          return { ...tokens, accessToken };
        }),
      },
      options,
    ),
    renewsOnlyExpired: true,
    // An answer without the header means that the server still takes the old token.
    refresh: (current, http) =>
      call(http, 'GET', probePath, present(current, http)).pipe(
        readLoosely(({ headers }) => ({
          accessToken: tokenIn(headers, accessHeader) ?? current.accessToken,
        })),
      ),
    renewedBy(headers, sent) {
      const accessToken = tokenIn(headers, accessHeader);
      return succeeds(accessToken, sent) ? { accessToken } : undefined;
    },
  };
}
