import type { HttpHeaders, HttpResponse } from '@angular/common/http';
import { AuthError } from '../core/auth-error';
import { decode, isTokenOrAbsent, noTokenIn, type Tokens } from '../core/tokens';

/** The token in a response header, without a `Bearer` before it. */
export function tokenIn(headers: HttpHeaders, name: string): string | undefined {
  const token = headers.get(name)?.replace(/^Bearer +/i, '');
  return token && isTokenOrAbsent(token) ? token : undefined;
}

/** The error for an answer with no token in its body, nor in the header `name`. */
export const noTokenInAnswer = ({ body, headers }: HttpResponse<unknown>, name: string) =>
  new AuthError(
    'invalid_tokens',
    `${noTokenIn(body).message} No ${name} among the headers [${headers.keys().join(', ')}]. ` +
      'An API on another origin has to list it in Access-Control-Expose-Headers.',
  );

/** Whether `token` is news. An answer from the HTTP cache repeats the header it was stored with. */
export function succeeds(token: string | undefined, sent: Tokens): boolean {
  const issued = (jwt?: string) => Number(decode(jwt)?.['iat']);
  return !!token && token !== sent.accessToken && !(issued(token) < issued(sent.accessToken));
}
