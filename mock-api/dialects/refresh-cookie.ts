import { cookieRoutes } from './cookie-routes';
import type { Dialect } from './dialect';

/** The refresh token in an HttpOnly cookie; the access token in JSON, sent back as a bearer. */
export const refreshCookie: Dialect = {
  loginPath: '/auth/login',
  logoutPath: '/auth/logout',
  refreshPath: '/auth/refresh',
  routes: cookieRoutes('body'),
};
