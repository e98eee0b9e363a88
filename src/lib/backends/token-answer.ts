import type { HttpResponse } from '@angular/common/http';
import type { AuthError } from '../core/auth-error';
import { isObject, noTokenIn, type Tokens } from '../core/tokens';
import type { AnswerOptions } from './endpoints';

const isText = (value: unknown): value is string => typeof value === 'string' && !!value;

/** Whatever tokens an answer has, by the caller's mapping or by the common spellings. */
export function findTokens(
  { body, headers }: HttpResponse<unknown>,
  { fields = {}, readTokens }: AnswerOptions,
): Tokens {
  if (readTokens) return { ...readTokens(body, headers) };
  const places = isObject(body) ? [body, body['data']].filter(isObject) : [];
  const values = (names: string | readonly string[]) =>
    [names].flat().flatMap((name) => places.map((place) => place[name]));
  const {
    accessToken = ['accessToken', 'access_token', 'access', 'token', 'jwt'],
    refreshToken = ['refreshToken', 'refresh_token', 'refresh'],
    expiresIn = ['expiresIn', 'expires_in'],
  } = fields;
  return {
    accessToken: values(accessToken).find(isText),
    refreshToken: values(refreshToken).find(isText),
    expiresIn: values(expiresIn).map(Number).find(Boolean),
  };
}

/**
 * A refresh token alone counts only from `readTokens`. Among the common spellings it more likely
 * means that the access token has a name of its own.
 */
export const suffice = (tokens: Tokens, { readTokens }: AnswerOptions): boolean =>
  !!(tokens.accessToken || (readTokens && tokens.refreshToken));

/** The error for an answer that gave no token. */
export function noTokenFound(body: unknown, { readTokens }: AnswerOptions): AuthError {
  const error = noTokenIn(body);
  if (readTokens) error.message = `readTokens returned no token. ${error.message}`;
  return error;
}

/** As `findTokens`, for an answer that has to have a token. */
export function requireTokens(response: HttpResponse<unknown>, options: AnswerOptions): Tokens {
  const tokens = findTokens(response, options);
  if (!suffice(tokens, options)) throw noTokenFound(response.body, options);
  return tokens;
}
