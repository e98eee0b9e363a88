import type { Request, Response } from 'express';
import { rolesOf, type Identity } from '../accounts/identity';
import { forbidden } from '../http/api-error';
import type { Caller } from '../tokens/token-service';
import { bearerToken, noted, type DialectParts } from './dialect';
import { DIALECTS } from './dialects';

/** Who sent the request, by the current dialect. Throws a 401 if nobody did. */
export type Identify = (req: Request, res: Response) => Caller;

export function identifier(parts: DialectParts): Identify {
  return (req, res) => {
    const caller =
      DIALECTS[parts.settings.dialect].authenticate?.({ ...parts, req, res }) ??
      parts.tokens.authenticate(bearerToken(req));
    return noted(res, caller);
  };
}

/** Goes by the account's role now, not by the role in its token. */
export function requireRole(account: Identity, roles: readonly string[]): void {
  if (!rolesOf(account).some((role) => roles.includes(role)))
    throw forbidden(`This needs the role ${roles.join(' or ')}.`);
}
