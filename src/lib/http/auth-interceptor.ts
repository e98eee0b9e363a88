import {
  HttpErrorResponse,
  HttpResponse,
  type HttpEvent,
  type HttpHandler,
  type HttpHandlerFn,
  type HttpInterceptor,
  type HttpInterceptorFn,
  type HttpRequest,
} from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { catchError, defer, from, map, switchMap, type Observable } from 'rxjs';
import { AuthError } from '../core/auth-error';
import type { SessionRecord } from '../core/session-record';
import { REQUEST_RULES, type RequestRules } from './request-rules';

type Events = Observable<HttpEvent<unknown>>;

export function intercept(rules: RequestRules, request: HttpRequest<unknown>, next: HttpHandlerFn) {
  if (!rules.covers(request)) return next(request);
  const { state } = rules;
  const { renewal, ready } = rules.session;
  const { method, url, context } = request;
  const tell = (type: 'request_queued' | 'request_replayed') =>
    state.emit({ type, method, url: url.replace(/[?#].*/s, ''), context });
  const fail = (error: AuthError): never => {
    throw new HttpErrorResponse({ error, url, status: error.code === 'session_ended' ? 401 : 0 });
  };

  /** Sends at once if the token is good, and else behind the one refresh. */
  function queue(login: string, replay: boolean): Events {
    const refresh = state.isLive(login) && renewal.beforeUse();
    if (!refresh) return send(login, replay);
    tell('request_queued');
    return from(refresh).pipe(
      catchError(fail),
      switchMap(() => send(login, replay)),
    );
  }

  function send(login: string, replay: boolean): Events {
    if (!state.isLive(login)) fail(new AuthError('session_ended'));
    if (replay) tell('request_replayed');
    const sent = state.current();
    return next(rules.authorize(request, sent)).pipe(
      map((event) => {
        // Some backends report an expired token inside a 200.
        if (event instanceof HttpResponse && rules.review(event, sent) && !replay) throw event;
        return event;
      }),
      catchError((answer: unknown) => {
        const refused =
          answer instanceof HttpErrorResponse
            ? rules.review(answer, sent)
            : answer instanceof HttpResponse;
        if (!refused || replay) throw answer;
        renewal.distrust(sent);
        return queue(login, true);
      }),
    );
  }

  // The request belongs to the login it was made under, even if an outer `retry` comes back later.
  const begin = ({ login, ended }: SessionRecord): Events =>
    ended ? next(request) : defer(() => queue(login, false));
  return state.known()
    ? begin(state.current())
    : from(ready.then(state.current)).pipe(switchMap(begin));
}

/**
 * Adds the token to requests under `apiUrl`, and replays them after a refresh.
 *
 * @example
 * ```ts
 * provideHttpClient(withInterceptors([authInterceptor]));
 * ```
 */
export const authInterceptor: HttpInterceptorFn = (request, next) =>
  intercept(inject(REQUEST_RULES), request, next);

/**
 * `authInterceptor` as a class.
 *
 * @example
 * ```ts
 * { provide: HTTP_INTERCEPTORS, useClass: AuthInterceptor, multi: true }
 * ```
 */
@Injectable()
export class AuthInterceptor implements HttpInterceptor {
  readonly #rules = inject(REQUEST_RULES);

  intercept(request: HttpRequest<unknown>, next: HttpHandler): Observable<HttpEvent<unknown>> {
    return intercept(this.#rules, request, (outgoing) => next.handle(outgoing));
  }
}
