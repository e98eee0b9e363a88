import type { HttpResponse } from '@angular/common/http';
import { isObject, noTokenIn, type Tokens } from '../core/tokens';
import type { AnswerOptions } from './endpoints';

/** Whatever tokens an answer has, by the caller's mapping or by the common spellings. */
export function findTokens(
  { body, headers }: HttpResponse<unknown>,
  { fields = {}, readTokens }: AnswerOptions,
): Tokens {
  if (readTokens) return readTokens(body, headers);
  const places = isObject(body) ? [body, body['data']].filter(isObject) : [];
  const values = (chosen: string | undefined, ...usual: string[]) =>
    (chosen ? [chosen] : usual).flatMap((name) => places.map((place) => place[name]));
  const isText = (value: unknown): value is string => typeof value === 'string' && !!value;
  return {
    accessToken: values(
      fields.accessToken,
      'accessToken',
      'access_token',
      'access',
      'token',
      'jwt',
    ).find(isText),
    refreshToken: values(fields.refreshToken, 'refreshToken', 'refresh_token', 'refresh').find(
      isText,
    ),
    expiresIn: values(fields.expiresIn, 'expiresIn', 'expires_in').map(Number).find(Boolean),
  };
}

/** As `findTokens`, for an answer that has to have an access token. */
export function requireTokens(response: HttpResponse<unknown>, options: AnswerOptions): Tokens {
  const tokens = findTokens(response, options);
  if (!tokens?.accessToken) throw noTokenIn(response.body);
  return tokens;
}
