import { Router } from 'express';
import { rolesOf, type Identity } from '../accounts/identity';
import type { Settings } from '../control/settings';
import type { Identify } from '../dialects/identify';
import { notFound } from '../http/api-error';
import type { TokenService } from './token-service';

/** What a signed-in caller can learn about themselves, in any dialect. */
export function sessionRoutes(
  tokens: TokenService,
  settings: Settings,
  identify: Identify,
  permissionsOf: (account: Identity) => string[],
): Router {
  return Router()
    .get('/auth/dialect', (_req, res) => res.json({ dialect: settings.dialect }))
    .get('/auth/profile', (req, res) => {
      const { account } = identify(req, res);
      const { id, username, role, createdAt, details } = account;
      res.json({
        createdAt: createdAt && new Date(createdAt).toISOString(),
        ...details,
        id,
        sub: String(id),
        username,
        role,
        roles: rolesOf(account),
        permissions: permissionsOf(account),
      });
    })
    .get('/auth/sessions', (req, res) => {
      const { account, login } = identify(req, res);
      res.json(
        tokens.loginsOf(account).map(({ id, createdAt, lastUsedAt, userAgent }) => ({
          id,
          createdAt: new Date(createdAt).toISOString(),
          lastUsedAt: new Date(lastUsedAt).toISOString(),
          userAgent,
          current: id === login.id,
        })),
      );
    })
    .delete('/auth/sessions/:id', (req, res) => {
      const { account } = identify(req, res);
      const login = tokens.loginsOf(account).find(({ id }) => id === req.params.id);
      if (!login) throw notFound('You have no such login.');
      tokens.end(login);
      res.status(204).end();
    })
    .get('/users/secret', (req, res) => {
      const { username } = identify(req, res).account;
      res.json({ msg: `This is the secret message for ${username}. Your token works.` });
    });
}
