import jwt from 'jsonwebtoken';
import type { KeyObject } from 'node:crypto';
import { rolesOf, type Identity } from '../accounts/identity';
import type { Login } from '../storage/state';

const PINNED = { issuer: 'ngx-jwt-session-mock', audience: 'ngx-jwt-session-api' };
const ALGORITHM = 'HS256';
/** RFC 9068. */
const TYPE = 'at+jwt';
const REMEMBERED_TOKENS = 1000;

export interface AccessToken {
  loginId: string;
  serial: number;
  expiresAt: number;
}

/**
 * The login's newest access token; the same text each time. `iat` and `exp` are whole seconds, so
 * `jti` carries the millisecond of issue: even a one-second token lives its full `expiresIn`.
 */
export function signAccessToken(key: KeyObject, account: Identity, login: Login): string {
  const iat = Math.floor(login.accessIssuedAt / 1000);
  const claims = {
    sub: String(account.id),
    username: account.username,
    roles: rolesOf(account),
    sid: login.id,
    jti: `${login.id}-${login.accessSerial}-${login.accessIssuedAt}`,
    iat,
    exp: iat + login.accessTtl,
  };
  return jwt.sign(claims, key, { ...PINNED, header: { alg: ALGORITHM, typ: TYPE } });
}

/**
 * Checks everything but expiry: logout and sliding renewal take expired tokens. A client sends the
 * same token again and again, so good ones are remembered. Time and revocation play no part here.
 */
export function accessTokenReader(key: KeyObject): (token: string) => AccessToken | undefined {
  const verified = new Map<string, AccessToken>();
  return (token) => {
    const known = verified.get(token);
    if (known) return known;
    const access = verify(key, token);
    if (verified.size >= REMEMBERED_TOKENS) verified.clear();
    if (access) verified.set(token, access);
    return access;
  };
}

function verify(key: KeyObject, token: string): AccessToken | undefined {
  try {
    const { header, payload } = jwt.verify(token, key, {
      ...PINNED,
      algorithms: [ALGORITHM],
      ignoreExpiration: true,
      complete: true,
    });
    const { sid, jti, iat, exp } = payload as Required<jwt.JwtPayload>;
    const [, serial, issuedAt] = jti.split('-');
    const expiresAt = exp * 1000 + (Number(issuedAt) - iat * 1000);
    if (header.typ !== TYPE || Number.isNaN(expiresAt)) return undefined;
    return { loginId: sid, serial: Number(serial), expiresAt };
  } catch {
    return undefined;
  }
}
