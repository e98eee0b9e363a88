import type { Request } from 'express';
import { pluralize, singularize } from 'inflection';
import { parseWhere } from 'json-server-1/lib/parse-where.js';
import { randomId } from 'json-server-1/lib/random-id.js';
import { Service } from 'json-server-1/lib/service.js';
import { isObject } from '../../input/fields';
import type { Join } from '../joins';
import type { JsonServer, KeyNames } from './json-server';

const NO_FILTERS = ['_sort', '_page', '_per_page', '_embed', '_where', '_delay'];

/** Version 1 reads the query flat, where Express would make objects of `a[b]`. */
const parametersOf = ({ url }: Request) => new URLSearchParams(/\?(.*)/.exec(url)?.[1]);

/** json-server 1, whose own code filters, sorts and pages. */
export function version1({ idField, foreignKeySuffix }: KeyNames): JsonServer {
  const foreignKeyTo = (name: string) => singularize(name) + foreignKeySuffix;
  return {
    version: 1,
    idField,
    foreignKeyTo,
    newId: randomId,

    prepare(rows) {
      for (const row of rows.filter(isObject)) {
        if (typeof row[idField] === 'number') row[idField] = String(row[idField]);
        if (row[idField] === undefined) row[idField] = randomId();
      }
    },

    joins(req, name, served) {
      const joins = [...new Set(parametersOf(req).getAll('_embed'))].map((field): Join =>
        singularize(field) === field
          ? {
              kind: 'parent',
              field,
              from: pluralize(field),
              foreignKey: field + foreignKeySuffix,
              match: 'exactly',
            }
          : {
              kind: 'children',
              field,
              from: field,
              foreignKey: foreignKeyTo(name),
              match: 'exactly',
            },
      );
      return joins.filter(({ from }) => served.includes(from));
    },

    list(req, _res, { rows, join }) {
      const parameters = parametersOf(req);
      // Joins are made apart, because json-server's take quadratic time. Its filters can see them.
      return new Service({ data: { rows: join(rows) } }).find('rows', {
        where: conditionsIn(parameters),
        sort: parameters.get('_sort') ?? undefined,
        page: integer(parameters.get('_page')),
        perPage: integer(parameters.get('_per_page')),
      });
    },

    cascade(req, id) {
      const dependents = parametersOf(req).getAll('_dependent');
      return (collection, key) => {
        if (key !== id) return 'keep';
        return dependents.includes(collection) ? 'delete' : 'unlink';
      };
    },
  };
}

/** A `_where` replaces the other filters, unless it is no JSON object. */
function conditionsIn(parameters: URLSearchParams): object {
  const filters = [...parameters].filter(([name]) => !NO_FILTERS.includes(name));
  const filtered = parseWhere(String(new URLSearchParams(filters)));
  const where = jsonOrNothing(parameters.get('_where') ?? '');
  return typeof where === 'object' && where !== null ? where : filtered;
}

function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function integer(text: string | null): number | undefined {
  const number = Number.parseInt(text ?? '', 10);
  return Number.isNaN(number) ? undefined : number;
}
