import { HttpClient, HttpErrorResponse, type HttpRequest } from '@angular/common/http';
import { of, throwError } from 'rxjs';
import { signedInApp } from './contenders';
import { burst, FIRST_TOKEN, HOUR_S, OK, REFRESH_URL, renewed, tokenOf } from './stub';

/** Returns a function that queues requests behind one refresh, and times them to their answers. */
async function queueTimer() {
  let serial = 0;
  let valid = FIRST_TOKEN;
  const handle = (request: HttpRequest<unknown>) => {
    if (request.url === REFRESH_URL) return of(renewed(valid));
    if (tokenOf(request) === `Bearer ${valid}`) return of(OK);
    return throwError(() => new HttpErrorResponse({ status: 401 }));
  };
  const http = (await signedInApp('ngx-jwt-session', { handle }, HOUR_S)).get(HttpClient);
  return async (requests: number) => {
    valid = `token-${++serial}`;
    const began = performance.now();
    await burst(http, requests);
    return performance.now() - began;
  };
}

let starting: ReturnType<typeof queueTimer> | undefined;

export async function queue(requests: number) {
  starting ??= queueTimer();
  return (await starting)(requests);
}
