import { Router, type Request, type RequestHandler } from 'express';
import { requireRole, type Identify } from '../dialects/identify';
import { forbidden, notFound } from '../http/api-error';
import { requireObjectBody } from '../http/body';
import { flag, oneOf, optional, readOnlyFields } from '../input/fields';
import type { Account } from '../storage/state';
import type { Accounts } from './accounts';

const describe = ({ id, username, role, disabled, createdAt }: Account) => ({
  id,
  username,
  role,
  disabled,
  createdAt: new Date(createdAt).toISOString(),
});

export function signUpRoute(accounts: Accounts): RequestHandler {
  return (req, res, next) => {
    requireObjectBody(req);
    accounts.signUp(req.body).then((account) => res.status(201).json(describe(account)), next);
  };
}

/**
 * Administration, relative to wherever the accounts are mounted.
 * `roles` are those that an admin can give.
 */
export function accountRoutes(accounts: Accounts, roles: string[], identify: Identify): Router {
  const adminOnly: RequestHandler = (req, res, next) => {
    requireRole(identify(req, res).account, ['ADMIN']);
    next();
  };
  const addressed = (req: Request) => {
    const account = accounts.all.find(({ id }) => String(id) === req.params['id']);
    if (!account) throw notFound('There is no such user.');
    return account;
  };

  return Router()
    .get('/', adminOnly, (_req, res) => res.json(accounts.all.map(describe)))
    .get('/:id/profile', (req, res) => {
      const { account } = identify(req, res);
      if (String(account.id) !== req.params.id) throw forbidden('This profile is not yours.');
      res.json(describe(addressed(req)));
    })
    .patch('/:id', adminOnly, (req, res) => {
      requireObjectBody(req);
      const account = addressed(req);
      const shape = { role: optional(oneOf(roles)), disabled: optional(flag) };
      accounts.change(account, readOnlyFields(req.body, shape));
      res.json(describe(account));
    })
    .delete('/:id', adminOnly, (req, res) => {
      accounts.remove(addressed(req));
      res.status(204).end();
    });
}
