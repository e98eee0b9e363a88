import {
  HttpHandler,
  type HttpEvent,
  type HttpHandlerFn,
  type HttpInterceptor,
  type HttpInterceptorFn,
  type HttpRequest,
} from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { defer, type Observable } from 'rxjs';
import { ignore } from '../core/clock';
import type { SessionRecord } from '../core/session-record';
import { GATE, type Gate } from './gate';
import { sendAs } from './send-as';
import { SKIP_AUTH } from './skip-auth';
import { after, withoutQuery, type Events } from './waiting';

/** Finds out whose request this is. `sendAs` does the rest. */
export function intercept(gate: Gate, request: HttpRequest<unknown>, next: HttpHandlerFn): Events {
  const { state, setup, owners } = gate;
  const rules = gate.rules();
  if (!rules) {
    // A request that the configuration function makes at once is taken to be for the configuration.
    if (setup.isConfiguring() || request.context.get(SKIP_AUTH)) return next(request);
    const configured = defer(() => setup.run(ignore, withoutQuery(request.url)));
    return after(configured, request, () => intercept(gate, request, next));
  }
  if (!rules.covers(request)) return next(request);

  // The request belongs to the login it was made under, even if an outer `retry` comes back later.
  const begin = (current: SessionRecord): Events => {
    const { login, ended } = owners.claim(request, current);
    if (ended) return next(rules.asGuest(request));
    return defer(() => sendAs(login, request, next, gate, rules));
  };
  if (state.known()) return begin(state.shown());
  return after(rules.core.ready.then(state.shown), request, begin);
}

/** The gate, for the HttpClient of the current injector, which may be a lazy route's own. */
function injectGate(): Gate {
  const gate = inject(GATE);
  gate.owners.watch(inject(HttpHandler, { optional: true }));
  return gate;
}

function interceptForClient(gate: Gate, request: HttpRequest<unknown>, next: HttpHandlerFn) {
  gate.isWired = true;
  return intercept(gate, request, next);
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
  interceptForClient(injectGate(), request, next);

/**
 * `authInterceptor` as a class.
 *
 * @example
 * ```ts
 * provideHttpClient(withInterceptorsFromDi()),
 * { provide: HTTP_INTERCEPTORS, useClass: AuthInterceptor, multi: true },
 * ```
 */
@Injectable()
export class AuthInterceptor implements HttpInterceptor {
  readonly #gate = injectGate();

  intercept(request: HttpRequest<unknown>, next: HttpHandler): Observable<HttpEvent<unknown>> {
    return interceptForClient(this.#gate, request, (outgoing) => next.handle(outgoing));
  }
}
