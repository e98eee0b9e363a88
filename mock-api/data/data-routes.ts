import { Router, type Request, type Response } from 'express';
import { requireRole, type Identify } from '../dialects/identify';
import { ApiError, forbidden, notFound } from '../http/api-error';
import type { Access } from '../options';
import type { Account } from '../storage/state';
import { findRow, type Row } from './collections';
import type { Database } from './database';
import { Reader } from './reader';
import { admits } from './rules';
import { APPROVERS } from './sample-rules';
import { findTarget, type Target } from './target';
import { Writer } from './writer';

/** The collections, behind their access rules. Whatever else arrives here ends as 401 or 404. */
export function dataRoutes(db: Database, identify: Identify): Router {
  const reader = new Reader(db);
  const router = Router();

  /** On a public route a bad token is as good as none: a stale cookie must not close it. */
  const callerFor = (req: Request, res: Response, access: Access | undefined) => {
    try {
      return identify(req, res).account;
    } catch (error) {
      if (access === 'public' && error instanceof ApiError && error.status === 401)
        return undefined;
      throw error;
    }
  };

  const write = (req: Request, res: Response, target: Target, account: Account | undefined) => {
    const writer = new Writer(db, account);
    const { method, body } = req;
    if (method === 'DELETE') {
      writer.remove(target);
      return res.json({});
    }
    if (method === 'POST') res.status(201);
    if (method !== 'POST' || !Array.isArray(db.store.value[target.name])) {
      return res.json(writer.update(target, body, method === 'PATCH' ? 'merge' : 'replace'));
    }
    const row = writer.create(target, body);
    return res.location(`${req.baseUrl}/${target.name}/${row['id']}`).json(row);
  };

  if (db.isSample) {
    router.post('/articles/:id/approve', (req, res) => {
      const { account } = identify(req, res);
      requireRole(account, APPROVERS);
      const article = findRow(db.visible('articles', account) as Row[], req.params.id);
      if (!article) throw notFound('No such row.');
      db.store.update(() => (article['approved'] = true));
      res.json(article);
    });
  }

  return router.use((req, res, next) => {
    db.store.sync();
    applyMethodOverride(req);
    const target = findTarget(req.path, db.store.value);
    const action = req.method === 'GET' || req.method === 'HEAD' ? 'read' : 'write';
    const access = target && db.ruleFor(target.name)[action];
    const account = callerFor(req, res, access);

    if (!target) throw notFound('There is no such route.');
    if (!admits(access, account)) throw forbidden(`You may not ${action} ${target.name}.`);
    const methods = methodsOf(target, Array.isArray(db.store.value[target.name]));
    if (!methods.includes(req.method)) {
      const headers = { Allow: methods.join(', ') };
      throw new ApiError(405, 'method_not_allowed', `Use ${headers.Allow}.`, { headers });
    }
    if (action === 'write') return void write(req, res, target, account);
    if (!db.visible(target.name, account)) throw notFound('No such row.');
    reader.answer(req, res, next, target, account);
  });
}

function methodsOf({ id }: Target, isList: boolean): string[] {
  if (!isList) return ['GET', 'HEAD', 'POST', 'PUT', 'PATCH'];
  return id === undefined ? ['GET', 'HEAD', 'POST'] : ['GET', 'HEAD', 'PUT', 'PATCH', 'DELETE'];
}

/** json-server honours this header on a POST. Here that happens before the rules are applied. */
function applyMethodOverride(req: Request): void {
  const override = req.get('X-HTTP-Method-Override');
  if (override && req.method === 'POST') req.method = override.toUpperCase();
  delete req.headers['x-http-method-override'];
}
