import type { CookieOptions, Request } from 'express';
import { ApiError } from '../http/api-error';
import { parseRefreshToken } from '../tokens/refresh-tokens';
import type { Grant } from '../tokens/token-service';
import { loginRoutes, logOut, refresh, type Dialect, type Exchange } from './dialect';

export const ACCESS_COOKIE = 'access_token';
const REFRESH_COOKIE = 'refresh_token';
const XSRF_COOKIE = 'XSRF-TOKEN';

/** Our cookies hold URL-safe characters only, so there is nothing to decode. */
export const cookieValue = (req: Request, name: string) =>
  new RegExp(`(?:^|;) *${name}=([^;]+)`).exec(req.headers.cookie ?? '')?.[1];

export function requireXsrf({ req, tokens }: Exchange, loginId: string): void {
  if (req.get('X-XSRF-TOKEN') === tokens.xsrfToken(loginId)) return;
  throw new ApiError(403, 'xsrf', `Copy the ${XSRF_COOKIE} cookie into an X-XSRF-TOKEN header.`);
}

/** The routes of both cookie dialects, which differ in where the access token goes. */
export function cookieRoutes(accessTokenIn: 'cookie' | 'body'): Dialect['routes'] {
  const secret: CookieOptions = { httpOnly: true, sameSite: 'strict' };
  // Only this cookie is for the app's script, so only it is shared with sibling hosts.
  const readable = (domain?: string): CookieOptions => ({ sameSite: 'strict', domain });

  const answer = ({ res, tokens, now, cookieDomain }: Exchange, grant: Grant) => {
    const { accessToken, refreshToken, expiresIn, login } = grant;
    const maxAge = Math.ceil((login.endsAt - now()) / 1000) * 1000;
    res.cookie(REFRESH_COOKIE, refreshToken, { ...secret, maxAge });
    res.cookie(XSRF_COOKIE, tokens.xsrfToken(login.id), { ...readable(cookieDomain), maxAge });
    if (accessTokenIn === 'body') res.json({ accessToken, expiresIn });
    else res.cookie(ACCESS_COOKIE, accessToken, { ...secret, maxAge }).json({ expiresIn });
  };
  const refreshCookie = (exchange: Exchange) => {
    const token = cookieValue(exchange.req, REFRESH_COOKIE);
    const { loginId } = parseRefreshToken(token ?? '');
    if (!loginId) return undefined;
    requireXsrf(exchange, loginId);
    return token;
  };

  return {
    ...loginRoutes('/auth/login', answer),
    // A refusal clears no cookie: by the time it arrives, they may belong to a newer login.
    'POST /auth/refresh': (exchange) =>
      answer(exchange, refresh(exchange, refreshCookie(exchange))),
    'POST /auth/logout': (exchange) => {
      logOut(exchange, refreshCookie(exchange));
      const { res, cookieDomain } = exchange;
      res.clearCookie(ACCESS_COOKIE, secret).clearCookie(REFRESH_COOKIE, secret);
      res.clearCookie(XSRF_COOKIE, readable(cookieDomain)).status(204).end();
    },
  };
}
