import type { Request, RequestHandler, Response } from 'express';
import jsonServerRouter from 'json-server/lib/server/router/index.js';
import pluralRouter from 'json-server/lib/server/router/plural.js';
import { randomBytes } from 'node:crypto';
import pluralize from 'pluralize';
import { EXPOSED_HEADERS } from '../../http/origins';
import { isId, sameId, type Row } from '../collections';
import type { Join } from '../joins';
import { checkQuery, needsVersion1, refuseVersion1, textsOf } from './check-query';
import type { JsonServer, KeyNames, Listing } from './json-server';

const { db } = jsonServerRouter({});
/** json-server's handler for a list. It is synchronous, so all requests can share its database. */
const findRows = pluralRouter(db, 'rows', {}).stack.find(({ route }) => route?.path === '/')?.route
  ?.stack[0]?.handle as RequestHandler;

const NO_FILTERS = ['q', 'callback', '_', '_sort', '_order', '_page', '_limit', '_start', '_end'];

/** json-server 0.17. */
export function version0({ idField, foreignKeySuffix }: KeyNames): JsonServer {
  const foreignKeyTo = (name: string) => pluralize.singular(name) + foreignKeySuffix;
  return {
    version: 0,
    idField,
    foreignKeyTo,
    prepare: () => undefined,
    newId: (rows, isTaken) => nextId(rows.map((row) => row?.[idField]).filter(isId), isTaken),
    list,

    joins({ query }, name, served) {
      const children = textsOf(query, '_embed').map((field): Join => {
        if (!served.includes(field) && served.includes(pluralize.plural(field))) {
          throw needsVersion1(`_embed=${field}`);
        }
        return {
          kind: 'children',
          field,
          from: field,
          foreignKey: foreignKeyTo(name),
          match: 'exactly',
        };
      });
      const parents = textsOf(query, '_expand').map((field): Join => {
        const from = pluralize.plural(field);
        return {
          kind: 'parent',
          field,
          from,
          foreignKey: field + foreignKeySuffix,
          match: 'as-text',
        };
      });
      return [...children, ...parents.filter(({ from }) => served.includes(from))];
    },

    cascade({ query }, id) {
      if ('_dependent' in query) throw needsVersion1('_dependent');
      return (_collection, key) => (sameId(key, id) ? 'delete' : 'keep');
    },
  };
}

function list(req: Request, res: Response, { rows, join, hasColumn }: Listing): Row[] {
  const { query } = req;
  const someRowHas = (path: string) => rows.some((row) => db._.has(row, path));
  const isField = (path: string) => someRowHas(path) || hasColumn(path);
  // Joins are made apart, because json-server's take quadratic time.
  delete query['_embed'];
  delete query['_expand'];
  refuseVersion1(query, isField);
  checkQuery(query, (path) => rows.map((row) => db._.get(row, path)));

  // json-server ignores a filter on a field that it finds in no row, but it sees only the caller's.
  const matchesNothing = Object.keys(query).some(
    (path) =>
      !NO_FILTERS.includes(path) &&
      !/_(ne|lte|gte|like)$/.test(path) &&
      !someRowHas(path) &&
      hasColumn(path),
  );
  db.setState({ rows: matchesNothing ? [] : rows });
  try {
    findRows(req, res, () => undefined);
  } finally {
    db.setState({});
  }
  if (res.hasHeader('X-Total-Count')) {
    // json-server has set a count that is yet to be computed, and exposed only its own headers.
    res.set('X-Total-Count', String(res.getHeader('X-Total-Count')));
    res.set('Access-Control-Expose-Headers', EXPOSED_HEADERS);
  }
  return join(res.locals['data']);
}

/** Counts on where ids are numbers, and is random where they are text. */
function nextId(ids: (number | string)[], isTaken: (id: number) => boolean): number | string {
  let next = ids.reduce<number>((max, id) => Math.max(max, Math.floor(Number(id))), 0) + 1;
  while (Number.isSafeInteger(next) && isTaken(next)) next++;
  const canCount = ids.every((id) => typeof id === 'number') && Number.isSafeInteger(next);
  return canCount ? next : randomBytes(6).toString('hex');
}
