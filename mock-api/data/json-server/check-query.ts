import type { Request } from 'express';
import { Script } from 'node:vm';
import { ApiError } from '../../http/api-error';

type Query = Request['query'];

const VERSION_1_FILTER = /^(.+)(:(?:lte|gte|ne)|[:_](?:lt|gt|eq|in|contains|startsWith|endsWith))$/;
const PATTERN_BUDGET_MS = 1000;

/** Running a function through a script is the only way to interrupt a regular expression. */
const interruptible = new Script('run()');

export const badQuery = (message: string) => new ApiError(400, 'bad_query', message);

export const needsVersion1 = (what: string) =>
  badQuery(`${what} belongs to json-server 1. Start the mock with --json-server 1.`);

/** The different values of a parameter that has to be text. */
export function textsOf(query: Query, name: string): string[] {
  const values: unknown[] = [query[name] ?? []].flat();
  if (!values.every((value) => typeof value === 'string'))
    throw badQuery(`${name} must be plain text.`);
  return [...new Set(values)].filter((value) => value !== '');
}

/** Version 0.17 would pass over version 1's parameters, and answer with the wrong rows. */
export function refuseVersion1(query: Query, isField: (path: string) => boolean): void {
  for (const name of Object.keys(query)) {
    const [, path = '', operator] = VERSION_1_FILTER.exec(name) ?? [];
    // Many an ordinary name ends as `logged_in` does.
    const isFilter = operator !== undefined && (operator !== '_in' || isField(path));
    const isVersion1 = isFilter || name === '_per_page' || name === '_where';
    if (isVersion1 && !isField(name)) throw needsVersion1(name);
  }
  const sorted = textsOf(query, '_sort').flatMap((paths) => paths.split(','));
  const descending = sorted.find((path) => path.startsWith('-') && !isField(path));
  if (descending) throw needsVersion1(`_sort=${descending}`);
}

/**
 * Refuses the queries on which json-server 0.17 would throw or block.
 * `valuesAt` lists what the caller's rows hold under a property path.
 */
export function checkQuery(query: Query, valuesAt: (path: string) => unknown[]): void {
  textsOf(query, 'q');
  for (const name of query['_sort'] ? ['_sort', '_order'] : []) {
    if (Array.isArray(query[name]))
      throw badQuery(`${name} may be given only once. Separate its values with commas.`);
  }
  for (const [name, given] of Object.entries(query)) {
    if (!name.endsWith('_like')) continue;
    tryPatterns(name, [given].flat().map(String), valuesAt(name.slice(0, -'_like'.length)));
  }
}

function tryPatterns(name: string, patterns: string[], values: unknown[]): void {
  const run = () => {
    for (const source of patterns) {
      const pattern = new RegExp(source, 'i');
      for (const value of values) pattern.test(String(value));
    }
  };
  try {
    interruptible.runInNewContext({ run }, { timeout: PATTERN_BUDGET_MS });
  } catch (error) {
    throw badQuery(
      error instanceof SyntaxError
        ? `${name} is not a valid regular expression.`
        : `${name} takes too long to match, or cannot be matched against that field.`,
    );
  }
}
