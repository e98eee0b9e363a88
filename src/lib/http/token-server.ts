import {
  HttpContext,
  HttpErrorResponse,
  type HttpHandler,
  type HttpRequest,
} from '@angular/common/http';
import { defer, EMPTY, catchError } from 'rxjs';
import { isRefusalStatus, type AuthBackend } from '../backends/auth-backend';
import { BackendClient, type BackendSettings } from '../backends/backend-client';
import type { TokenServer } from '../core/token-server';
import { SKIP_AUTH } from './skip-auth';

/** An answer's body and headers may echo a token, so only its status and URL are passed on. */
function redact(error: unknown) {
  if (!(error instanceof HttpErrorResponse)) return error;
  return new HttpErrorResponse({ status: error.status, url: error.url ?? undefined });
}

function retryAfter(error: unknown): number {
  const header = (name: string) =>
    (error instanceof HttpErrorResponse && error.headers.get(name)) || '';
  const value = header('Retry-After');
  // A date is measured against the server's own clock where the answer shows it.
  return (
    Number(value) * 1000 ||
    (value !== '0' && Date.parse(value) - (Date.parse(header('Date')) || Date.now())) ||
    0
  );
}

/**
 * Puts a backend behind the session's HTTP-free interface.
 *
 * @param handler looked up on first use, because the app's interceptors may inject the session
 */
export function createTokenServer(
  backend: AuthBackend,
  handler: () => HttpHandler,
  settings: BackendSettings,
): TokenServer {
  const http = new BackendClient(
    {
      handle(request: HttpRequest<unknown>) {
        // A copy, because a backend may share its context with the app's own requests.
        const context = new HttpContext();
        for (const key of request.context.keys()) context.set(key, request.context.get(key));
        return handler().handle(request.clone({ context: context.set(SKIP_AUTH, true) }));
      },
    },
    settings,
  );
  return {
    usesCookies: backend.usesCookies,
    renewsOnlyExpired: backend.renewsOnlyExpired,
    login: (credentials) =>
      defer(() => backend.login(credentials, http)).pipe(
        catchError((error: unknown) => {
          // An error with a 2xx status is a body that did not parse, and it quotes that body.
          const quotes = error instanceof HttpErrorResponse && error.status && error.status < 300;
          throw quotes ? redact(error) : error;
        }),
      ),
    refresh: (current) => defer(() => backend.refresh(current, http)),
    logout: (current) => defer(() => backend.logout?.(current, http) ?? EMPTY),
    canRefresh: (current) => backend.canRefresh?.(current) ?? true,
    isRejection: (error) => backend.isRejection?.(error) ?? isRefusalStatus(error),
    retryAfter,
    redact,
  };
}
