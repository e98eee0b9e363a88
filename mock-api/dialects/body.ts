import { field, readFields, type JsonObject } from '../input/fields';
import {
  camelCasePair,
  loginRoutes,
  logOut,
  refresh,
  snakeCasePair,
  type Dialect,
} from './dialect';

const token = field<string | null | undefined>(
  'text',
  (value) => typeof (value ?? '') === 'string',
);
const TOKENS = {
  refreshToken: token,
  accessToken: token,
  refresh_token: token,
  access_token: token,
};

function tokensIn(body: JsonObject) {
  const sent = readFields(body, TOKENS);
  return {
    refreshToken: sent.refreshToken ?? sent.refresh_token ?? undefined,
    accessToken: sent.accessToken ?? sent.access_token ?? undefined,
    pair: sent.refresh_token ? snakeCasePair : camelCasePair,
  };
}

/** Tokens in JSON both ways. A refresh is answered in the casing in which it was asked. */
export const body: Dialect = {
  loginPath: '/auth/login',
  logoutPath: '/auth/logout',
  refreshPath: '/auth/refreshtoken',
  routes: {
    ...loginRoutes('/auth/login', ({ res, settings }, grant) => {
      const pair = settings.snakeCase ? snakeCasePair : camelCasePair;
      res.json(pair(grant));
    }),
    'POST /auth/refreshtoken': (exchange) => {
      const { refreshToken, accessToken, pair } = tokensIn(exchange.req.body);
      exchange.res.json(pair(refresh(exchange, refreshToken, accessToken)));
    },
    'POST /auth/logout': (exchange) => {
      const { refreshToken, accessToken } = tokensIn(exchange.req.body);
      logOut(exchange, refreshToken ?? accessToken);
      exchange.res.status(204).end();
    },
  },
};
