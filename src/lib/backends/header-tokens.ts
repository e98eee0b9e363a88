import type { HttpHeaders, HttpResponse } from '@angular/common/http';
import { AuthError } from '../core/auth-error';
import { isTokenOrAbsent } from '../core/tokens';
import type { AnswerOptions } from './endpoints';
import { noTokenFound } from './token-answer';

/** The token in a response header, without a `Bearer` before it. */
export function tokenIn(headers: HttpHeaders, name: string): string | undefined {
  const token = headers.get(name)?.replace(/^Bearer +/i, '');
  return token && isTokenOrAbsent(token) ? token : undefined;
}

/** The error for an answer with no token in its body, nor in the header `name`. */
export const noTokenInAnswer = (
  { body, headers }: HttpResponse<unknown>,
  name: string,
  options: AnswerOptions,
): AuthError =>
  new AuthError(
    'invalid_tokens',
    `${noTokenFound(body, options).message} ` +
      `No ${name} among the headers [${headers.keys().join(', ')}]. ` +
      'An API on another origin has to list it in Access-Control-Expose-Headers.',
  );
