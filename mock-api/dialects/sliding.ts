import { bearerLogout, bearerToken, loginRoutes, type Dialect } from './dialect';

/** No refresh call: any answer may carry the successor of an expired access token. */
export const sliding: Dialect = {
  loginPath: '/auth/login',
  logoutPath: '/auth/logout',
  refreshPath: '/auth/profile',
  authenticate({ req, res, tokens }) {
    const caller = tokens.slide(bearerToken(req));
    if (caller.successor) res.set('Access-Token', caller.successor);
    return caller;
  },
  routes: {
    ...loginRoutes('/auth/login', ({ res }, { accessToken, expiresIn }) =>
      res.json({ accessToken, expiresIn }),
    ),
    'POST /auth/logout': bearerLogout,
  },
};
