import type { Challenge } from '../accounts/second-factor';
import { ApiError, hasCode } from '../http/api-error';
import type { Grant } from '../tokens/token-service';
import {
  bearerToken,
  CODE_ROUTE,
  isChallenge,
  logIn,
  logInWithCode,
  logOut,
  refresh,
} from './dialect';
import type { Dialect, Exchange, Route } from './dialect';

const REFUSALS = ['invalid_credentials', 'invalid_grant', 'invalid_code', 'invalid_challenge'];

/** Wraps the outcome of `act` in the envelope. A refusal travels as HTTP 200. */
const enveloped =
  (
    msg: string,
    act: (exchange: Exchange) => Promise<Grant | Challenge> | Grant | undefined,
  ): Route =>
  async (exchange) => {
    const { res } = exchange;
    try {
      const grant = await act(exchange);
      if (grant && isChallenge(grant)) {
        res.json({
          status: 'ok',
          code: 200,
          data: { success: true },
          msg: 'Send the code.',
          ...grant,
        });
        return;
      }
      if (grant)
        res.set({ 'Access-Token': grant.accessToken, 'Refresh-Token': grant.refreshToken });
      const data = { success: true, expiresIn: grant?.expiresIn };
      res.json({ status: 'ok', code: 200, data, msg });
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const { status, code, message, extras } = error;
      res.status(hasCode(error, ...REFUSALS) ? 200 : status);
      res.set(extras.headers ?? {}).json({
        status: 'error',
        code: status,
        data: { success: false },
        msg: message,
        error: code,
        fields: extras.fields,
      });
    }
  };

/** Tokens in headers, and `{ status, code, data, msg }` around the token routes' bodies. */
export const header: Dialect = {
  loginPath: '/auth/login',
  logoutPath: '/auth/logout',
  refreshPath: '/auth/refresh',
  authenticate: ({ req, tokens }) =>
    tokens.authenticate(bearerToken(req) ?? req.get('Access-Token')),
  routes: {
    'POST /auth/login': enveloped('Logged in.', logIn),
    [CODE_ROUTE]: enveloped('Logged in.', logInWithCode),
    'POST /auth/refresh': enveloped('Renewed.', (exchange) =>
      refresh(exchange, exchange.req.get('Refresh-Token')),
    ),
    'POST /auth/logout': enveloped('Logged out.', (exchange) => {
      logOut(exchange, exchange.req.get('Refresh-Token') ?? exchange.req.get('Access-Token'));
      return undefined;
    }),
  },
};
