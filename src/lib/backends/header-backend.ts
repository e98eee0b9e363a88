import type { HttpResponse } from '@angular/common/http';
import { tap } from 'rxjs';
import { AuthError } from '../core/auth-error';
import { isRefusalStatus, type AuthBackend } from './auth-backend';
import { speak } from './dialect';
import { bearer, type BackendOptions } from './endpoints';
import { noTokenInAnswer, tokenIn } from './header-tokens';
import { callLoosely } from './loose-call';
import { findTokens, suffice } from './token-answer';
import { tokenSuccession } from './token-succession';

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
  const succession = tokenSuccession(accessHeader);

  function stopAtRefusal(response: HttpResponse<unknown>) {
    const body = response.body as Envelope | null;
    if (isRefusal(body)) throw refusal(body);
  }

  function read(response: HttpResponse<unknown>) {
    stopAtRefusal(response);
    const inBody = findTokens(response, options);
    const tokens = {
      ...inBody,
      accessToken: tokenIn(response.headers, accessHeader) ?? inBody.accessToken,
      refreshToken: tokenIn(response.headers, refreshHeader) ?? inBody.refreshToken,
    };
    if (!suffice(tokens, options)) throw noTokenInAnswer(response, accessHeader, options);
    return tokens;
  }

  const routes = speak(
    {
      loginPath: '/auth/login',
      refreshPath: '/auth/refresh',
      present: ({ accessToken, refreshToken }, http) => ({
        headers: refreshToken ? { [refreshHeader]: refreshToken } : bearer(http, accessToken),
      }),
      send: callLoosely,
      read,
    },
    options,
  );

  return {
    ...routes,
    logout(current, http) {
      succession.remember(current);
      return routes.logout(current, http).pipe(
        tap((response) => {
          if (response.body) stopAtRefusal(response);
        }),
      );
    },
    isRejection: (error) =>
      error instanceof AuthError ? error.code === 'login_refused' : isRejection(error),
    renewedBy(headers, sent) {
      const accessToken = succession.successorIn(headers, sent);
      if (!accessToken) return undefined;
      return { accessToken, refreshToken: tokenIn(headers, refreshHeader) };
    },
  };
}
