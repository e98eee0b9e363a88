import type { JsonObject } from '../input/fields';
import { findCollection } from './collections';
import type { JsonServer } from './json-server/json-server';

/** What a path addresses: `/name`, `/name/id` or, in version 0.17, `/parent/id/name`. */
export interface Target {
  name: string;
  id?: string;
  parent?: { name: string | undefined; id: string; foreignKey: string };
}

/** The one reading of a path, on which both the access check and the handler act. */
export function findTarget(
  path: string,
  data: JsonObject,
  { version, foreignKeyTo }: JsonServer,
): Target | undefined {
  const segments = path.replace(/\/$/, '').split('/').slice(1).map(decodeURIComponent);
  if (segments.length > (version === 0 ? 3 : 2) || segments.includes('')) return undefined;
  const [first = '', id, nested] = segments;
  const name = findCollection(data, nested ?? first);
  if (name === undefined) return undefined;
  if (id === undefined) return { name };
  if (!Array.isArray(data[name])) return undefined;
  if (nested === undefined) return { name, id };
  const parent = findCollection(data, first);
  return { name, parent: { name: parent, id, foreignKey: foreignKeyTo(parent ?? first) } };
}
