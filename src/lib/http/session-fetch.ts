import { HttpErrorResponse, HttpHeaders, HttpRequest, HttpResponse } from '@angular/common/http';
import { inject } from '@angular/core';
import { defer, fromEvent, lastValueFrom, takeUntil } from 'rxjs';
import { ignore } from '../core/clock';
import { intercept } from './auth-interceptor';
import { GATE } from './gate';

/** What the rules are shown of a call to `fetch`. */
function describe(original: Request, input: RequestInfo | URL, init?: RequestInit) {
  const isChosen = init?.credentials ?? original.credentials !== 'same-origin';
  const url = input instanceof Request ? input.url : `${input}`;
  return new HttpRequest(original.method, url, init?.body ?? null, {
    headers: new HttpHeaders(original.headers),
    credentials: isChosen ? original.credentials : undefined,
  });
}

/** Returns or throws what HttpClient would have. Only JSON is read, so streams stay streams. */
async function toEvent(response: Response, readsBody: boolean) {
  const { status, statusText, url } = response;
  const head = { status, statusText, url, headers: new HttpHeaders(response.headers) };
  const isJson = /[/+]json\s*(;|$)/i.test(response.headers.get('Content-Type') ?? '');
  const body: unknown = readsBody && isJson ? await response.clone().json().catch(ignore) : null;
  if (!response.ok) throw new HttpErrorResponse({ ...head, error: body });
  return new HttpResponse({ ...head, body });
}

type Transport = (request: Request, init: RequestInit) => Promise<Response>;

/** Runs the interceptor with `fetch` behind it, or with the testing kit's transport. */
export function createFetch(transport: Transport = (request, init) => fetch(request, init)) {
  const gate = inject(GATE);

  return async (input: RequestInfo | URL, init?: RequestInit): Promise<Response> => {
    const original = new Request(input, init);
    const { signal } = original;
    const responses = new Map<unknown, Response>();

    async function send(request: HttpRequest<unknown>) {
      const { headers } = request;
      const response = await transport(original.clone(), {
        headers: headers.keys().map((name): [string, string] => [name, `${headers.getAll(name)}`]),
        credentials: request.withCredentials ? 'include' : original.credentials,
        // Any option at all would otherwise reset these two.
        referrer: original.referrer,
        referrerPolicy: original.referrerPolicy,
        signal,
      });
      try {
        const event = await toEvent(response, !!gate.rules()?.readsBody(response.ok));
        responses.set(event, response);
        return event;
      } catch (error) {
        responses.set(error, response);
        throw error;
      }
    }

    signal.throwIfAborted();
    const described = describe(original, input, init);
    const events = intercept(gate, described, (request) => defer(() => send(request)));
    const outcome = await lastValueFrom(events.pipe(takeUntil(fromEvent(signal, 'abort')))).catch(
      (error: unknown) => error,
    );
    signal.throwIfAborted();
    const response = responses.get(outcome);
    if (response) return response;
    throw outcome instanceof HttpErrorResponse ? outcome.error : outcome;
  };
}
