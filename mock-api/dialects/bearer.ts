import { bearerLogout, bearerToken, camelCasePair, loginRoutes, refresh } from './dialect';
import type { Dialect, Route } from './dialect';

const renew: Route = (exchange) => {
  exchange.res.json(camelCasePair(refresh(exchange, bearerToken(exchange.req))));
};

/** Tokens in JSON. The refresh token comes back as a bearer. */
export const bearer: Dialect = {
  loginPath: '/auth',
  logoutPath: '/auth/logout',
  refreshPath: '/auth/refresh',
  routes: {
    ...loginRoutes('/auth', ({ res }, grant) => res.json(camelCasePair(grant))),
    'GET /auth/refresh': renew,
    'POST /auth/refresh': renew,
    'POST /auth/logout': bearerLogout,
  },
};
