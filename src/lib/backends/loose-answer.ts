import { HttpErrorResponse, HttpResponse } from '@angular/common/http';
import { catchError, map, of, pipe, type OperatorFunction } from 'rxjs';
import type { Tokens } from '../core/tokens';

/**
 * Reads an answer whose point is in its headers or cookies, so that a body such as `OK` is no
 * failure. A web page still is: it comes from a captive portal or a single-page app's fallback.
 */
export const readLoosely = (
  read: (response: HttpResponse<unknown>) => Tokens,
): OperatorFunction<HttpResponse<unknown>, Tokens> =>
  pipe(
    catchError((error: unknown) => {
      if (!isPlainSuccess(error)) throw error;
      return of(new HttpResponse<unknown>({ status: error.status, headers: error.headers }));
    }),
    map(read),
  );

/** HttpClient reports a body that is not JSON as an error with the answer's own status. */
const isPlainSuccess = (error: unknown): error is HttpErrorResponse =>
  error instanceof HttpErrorResponse &&
  error.status >= 200 &&
  error.status < 300 &&
  /^text\/plain/i.test(error.headers.get('Content-Type') ?? '');
