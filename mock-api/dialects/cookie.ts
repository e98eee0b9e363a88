import { ACCESS_COOKIE, cookieRoutes, cookieValue, requireXsrf } from './cookie-routes';
import type { Dialect } from './dialect';

/** Both tokens in HttpOnly cookies, so every change needs the XSRF header. */
export const cookie: Dialect = {
  loginPath: '/auth/login',
  logoutPath: '/auth/logout',
  refreshPath: '/auth/refresh',
  routes: cookieRoutes('cookie'),
  authenticate(exchange) {
    const { req, tokens } = exchange;
    const caller = tokens.authenticate(cookieValue(req, ACCESS_COOKIE));
    if (req.method !== 'GET' && req.method !== 'HEAD') requireXsrf(exchange, caller.login.id);
    return caller;
  },
};
