import type { HttpHeaders, HttpResponse } from '@angular/common/http';
import { AuthError } from '../core/auth-error';
import { isRefusalStatus, type AuthBackend } from './auth-backend';
import { speak } from './dialect';
import type { BackendOptions } from './endpoints';
import { noTokenInAnswer, succeeds, tokenIn } from './header-tokens';
import { readLoosely } from './loose-answer';
import { findTokens } from './token-answer';

export interface HeaderBackendOptions extends BackendOptions {
  /** Default: `Access-Token`. */
  accessHeader?: string;
  /** Default: `Refresh-Token`, in answers and in requests. */
  refreshHeader?: string;
  /**
   * Whether a 200 is a refusal.
   * Default: `data.success` is false, and neither `code` nor `status` is a 429 or 5xx.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the caller knows their backend
  isRefusal?: (body: any) => boolean;
}

interface Envelope {
  status?: unknown;
  code?: unknown;
  msg?: unknown;
  data?: { success?: unknown };
}

const isOutage = (code: unknown) => /^(429|5\d\d)$/.test(String(code));

const saysNo = (body: Envelope | null) =>
  body?.data?.success === false && !isOutage(body.code) && !isOutage(body.status);

/** The envelope's `msg` is all that a login form has to show. */
const refusal = (body: Envelope | null) =>
  new AuthError(
    'login_refused',
    (typeof body?.msg === 'string' && body.msg) || 'The server refused the login.',
  );

/** Tokens in `Access-Token` and `Refresh-Token` headers; bodies as `{status, code, data, msg}`. */
export function headerBackend(options: HeaderBackendOptions = {}): AuthBackend {
  const { accessHeader = 'Access-Token', refreshHeader = 'Refresh-Token' } = options;
  const { isRefusal = saysNo, isRejection = isRefusalStatus } = options;
  const tokensIn = (headers: HttpHeaders) => ({
    accessToken: tokenIn(headers, accessHeader),
    refreshToken: tokenIn(headers, refreshHeader),
  });

  function read(response: HttpResponse<unknown>) {
    const body = response.body as Envelope | null;
    if (isRefusal(body)) throw refusal(body);
    const inBody = findTokens(response, options);
    const { accessToken = inBody.accessToken, refreshToken = inBody.refreshToken } = tokensIn(
      response.headers,
    );
    if (!accessToken) throw noTokenInAnswer(response, accessHeader);
    return { ...inBody, accessToken, refreshToken };
  }

  return {
    ...speak(
      {
        loginPath: '/auth/login',
        refreshPath: '/auth/refresh',
        present: ({ refreshToken = '' }) => ({ headers: { [refreshHeader]: refreshToken } }),
        read: readLoosely(read),
      },
      options,
    ),
    isRejection: (error) =>
      error instanceof AuthError ? error.code === 'login_refused' : isRejection(error),
    renewedBy(headers, sent) {
      const tokens = tokensIn(headers);
      return succeeds(tokens.accessToken, sent) ? tokens : undefined;
    },
  };
}
