import type { Response } from 'express';
import { ApiError } from '../http/api-error';
import { filledText, readFields } from '../input/fields';
import type { Grant } from '../tokens/token-service';
import {
  CODE_ROUTE,
  isChallenge,
  logIn,
  logInWithCode,
  logOut,
  refresh,
  snakeCasePair,
} from './dialect';
import type { Dialect, Exchange, Route } from './dialect';

const parameter = filledText(4096);

const STANDARD_CODES: Record<string, string> = {
  validation: 'invalid_request',
  invalid_credentials: 'invalid_grant',
  invalid_grant: 'invalid_grant',
  unsupported_grant_type: 'unsupported_grant_type',
};

function refuse(res: Response, error: string, msg: string): void {
  res.status(400).json({ error, error_description: msg, msg });
}

function refuseBody(res: Response): void {
  refuse(res, 'invalid_request', 'Send an application/x-www-form-urlencoded body.');
}

/** Takes a form, and reports errors as RFC 6749 section 5.2 asks. */
const endpoint =
  (route: Route): Route =>
  async (exchange) => {
    try {
      if (!exchange.req.is('urlencoded')) return refuseBody(exchange.res);
      await route(exchange);
    } catch (error) {
      const code = error instanceof ApiError && STANDARD_CODES[error.code];
      if (!code) throw error;
      refuse(exchange.res, code, error.message);
    }
  };

function grantFor(exchange: Exchange) {
  const { body } = exchange.req;
  switch (readFields(body, { grant_type: parameter }).grant_type) {
    case 'password':
      return logIn(exchange);
    case 'refresh_token':
      return refresh(exchange, readFields(body, { refresh_token: parameter }).refresh_token);
    default:
      throw new ApiError(400, 'unsupported_grant_type', 'Use password or refresh_token.');
  }
}

function answer({ res }: Exchange, grant: Grant): void {
  res.json({ ...snakeCasePair(grant), token_type: 'Bearer' });
}

/** RFC 6749 grants and RFC 7009 revocation, for any client. */
export const oauth2: Dialect = {
  loginPath: '/oauth/token',
  logoutPath: '/oauth/revoke',
  refreshPath: '/oauth/token',
  refuseBody,
  routes: {
    'POST /oauth/token': endpoint(async (exchange) => {
      const outcome = await grantFor(exchange);
      if (!isChallenge(outcome)) return answer(exchange, outcome);
      // In RFC 6749 a 200 always holds a token, so a challenge has to travel as an error.
      const msg = 'Send the code.';
      exchange.res
        .status(403)
        .json({ error: 'mfa_required', error_description: msg, msg, ...outcome });
    }),
    [CODE_ROUTE]: (exchange) => answer(exchange, logInWithCode(exchange)),
    'POST /oauth/revoke': endpoint((exchange) => {
      logOut(exchange, readFields(exchange.req.body, { token: parameter }).token);
      exchange.res.end();
    }),
  },
};
