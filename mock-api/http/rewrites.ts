import { Router, type Request, type RequestHandler } from 'express';
import rewrite from 'express-urlrewrite';
import { isObject } from '../input/fields';
import { FileStore } from '../storage/file-store';
import { memoryStore } from '../storage/store';

type Routes = Record<string, string>;

export function checkRoutes(routes: unknown): Routes {
  if (!isObject(routes)) throw new Error('routes must be an object, such as { "/api/*": "/$1" }.');
  for (const [from, to] of Object.entries(routes)) {
    const where = `the route ${JSON.stringify(from)}`;
    if (typeof to === 'number' || /^\/[0246][04][04]\/|^\/6[26][0246]\//.test(String(to))) {
      throw new Error(
        `${where} is a guard of json-server-auth. Say who may read and write with --rules.`,
      );
    }
    if (typeof to !== 'string' || to === '') throw new Error(`${where} must lead to a path.`);
    const known: string[] = from.match(/:\w+/g) ?? [];
    const stray = to.match(/:\w+/g)?.find((name) => !known.includes(name));
    if (stray) throw new Error(`${where} has no ${stray}. For a colon as such, write %3A.`);
    try {
      rewrite(from, to);
    } catch (cause) {
      throw new Error(`${where} is not a valid pattern.`, { cause });
    }
  }
  return routes as Routes;
}

/**
 * json-server's `routes.json`, given as a value or as a file whose edits count at once. It runs
 * before the rules, which therefore judge where a request ends up.
 */
export function rewrites(
  routes: Routes | string,
  isExempt: (req: Request) => boolean,
): RequestHandler {
  const store =
    typeof routes === 'string'
      ? new FileStore(routes, checkRoutes, { uniqueDepth: 0 })
      : memoryStore(routes);
  let built = { routes: store.value, apply: inTurn(store.value, isExempt) };

  return (req, res, next) => {
    if (isExempt(req)) return next();
    store.sync();
    if (built.routes !== store.value) {
      built = { routes: store.value, apply: inTurn(store.value, isExempt) };
    }
    res.locals['sentPath'] = req.path;
    built.apply(req, res, (error?: unknown) => {
      // Paging links are made from this, and a rewrite drops the prefix from it.
      req.originalUrl = req.baseUrl + req.url;
      next(error);
    });
  };
}

/** Each rewrite acts on the result of the one before, until that is exempt. */
function inTurn(routes: Routes, isExempt: (req: Request) => boolean): Router {
  const router = Router();
  for (const [from, to] of Object.entries(routes)) {
    router.use(rewrite(from, to), (req, _res, next) => {
      if (!req.url.startsWith('/')) req.url = `/${req.url}`;
      next(isExempt(req) ? 'router' : undefined);
    });
  }
  return router;
}
