import type { Request, RequestHandler } from 'express';
import { notFound } from '../http/api-error';
import { routePath } from '../http/route-path';
import type { DialectName } from '../options';
import { bearer } from './bearer';
import { body } from './body';
import { cookie } from './cookie';
import type { Dialect, DialectParts } from './dialect';
import { header } from './header';
import { oauth2 } from './oauth2';
import { refreshCookie } from './refresh-cookie';
import { sliding } from './sliding';

export const DIALECTS: Record<DialectName, Dialect> = {
  bearer,
  body,
  header,
  cookie,
  'refresh-cookie': refreshCookie,
  sliding,
  oauth2,
};

const TOKEN_ROUTES = new Set(Object.values(DIALECTS).flatMap(({ routes }) => Object.keys(routes)));

/** Serves the token routes of whichever dialect is set at the time of the request. */
export function dialectRoutes(parts: DialectParts): RequestHandler {
  return (req, res, next) => {
    const key = `${req.method} ${routePath(req.path)}`;
    if (!TOKEN_ROUTES.has(key)) return next();
    const { dialect } = parts.settings;
    const { routes } = DIALECTS[dialect];
    const route = routes[key];
    if (!route) {
      const known = Object.keys(routes).join(', ');
      throw notFound(`The ${dialect} dialect has no ${key}. It has ${known}.`);
    }
    route({ ...parts, req, res })?.catch(next);
  };
}

export function isRefreshCall(req: Request, dialect: DialectName): boolean {
  // OAuth logs in at the same path.
  const isLogin = req.body.grant_type === 'password';
  return routePath(req.path) === DIALECTS[dialect].refreshPath && !isLogin;
}
