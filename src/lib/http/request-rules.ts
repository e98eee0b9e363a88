import type { HttpErrorResponse, HttpRequest, HttpResponse } from '@angular/common/http';
import { InjectionToken } from '@angular/core';
import type { AuthConfig } from '../auth-config';
import type { SessionCore } from '../core/session-core';
import { endOf, type SessionRecord } from '../core/session-record';
import type { SessionState } from '../core/session-state';
import type { AuthEvent } from '../session/auth-event';
import { SKIP_AUTH } from './skip-auth';
import { createScope } from './url-scope';

export type RequestRules = ReturnType<typeof createRules>;

export const REQUEST_RULES = /* @__PURE__ */ new InjectionToken<RequestRules>('provideAuth()');

/** The header that carries an access token, as a name and a value. */
export const tokenHeader =
  ({ headerName = 'Authorization', scheme = 'Bearer' }: AuthConfig) =>
  (token: string): [string, string] => [headerName, scheme ? `${scheme} ${token}` : token];

/** What the configuration says of requests and their answers. */
export function createRules(
  config: AuthConfig,
  session: SessionCore,
  state: SessionState<AuthEvent>,
  base: () => string,
) {
  const { backend, headerName, endsSession, needsRefresh } = config;
  const inScope =
    session.options.storage && createScope([config.apiUrl].flat(), config.blockedUrls ?? [], base);
  const header = tokenHeader(config);

  return {
    session,
    state,

    covers: ({ context, headers, url }: HttpRequest<unknown>) =>
      !context.get(SKIP_AUTH) &&
      !headers.has('Authorization') &&
      !(headerName && headers.has(headerName)) &&
      !!inScope?.(url),

    authorize(request: HttpRequest<unknown>, { accessToken }: SessionRecord) {
      const prepared = backend.prepare?.(request) ?? request;
      return accessToken
        ? prepared.clone({ headers: prepared.headers.set(...header(accessToken)) })
        : prepared;
    },

    /** Acts on the answer to a request sent with `sent`, and says if it asks for a refresh. */
    review(answer: HttpResponse<unknown> | HttpErrorResponse, sent: SessionRecord): boolean {
      const { status, headers } = answer;
      const failed = 'error' in answer;
      if (failed && endsSession?.(answer)) {
        // A verdict on that login only: the record's order makes it lose to any later one.
        void session.commit(endOf(sent, 'ends_session'));
        return false;
      }
      const renewed = backend.renewedBy?.(headers, sent);
      if (renewed) session.slide(sent, renewed);
      return needsRefresh
        ? needsRefresh({ status, headers, body: failed ? answer.error : answer.body })
        : status === 401;
    },
  };
}
