import { isObject, type JsonObject } from '../input/fields';

export type Row = JsonObject;
/** A json-server resource: a list of rows, or a single object. */
export type Collection = Row[] | Row;

/** First path segments that mean something else. */
const RESERVED = ['auth', 'oauth', '_mock', 'db', '__proto__', '$schema', '', '.', '..'];

/** The keys that get routes. Every other key is kept in the file as it is. */
export const servedNames = (data: JsonObject) =>
  Object.keys(data).filter(
    (name) =>
      !name.includes('/') &&
      !RESERVED.includes(name.toLowerCase()) &&
      typeof data[name] === 'object' &&
      data[name] !== null,
  );

/** Paths match in any letter case, as they do in json-server. */
export const findCollection = (data: JsonObject, segment: string) =>
  servedNames(data).find((name) => name.toLowerCase() === segment.toLowerCase());

/** Ids match by their text, as they do in json-server. Anything but a plain id matches nothing. */
export const sameId = (a: unknown, b: unknown) => isId(a) && isId(b) && String(a) === String(b);

export const isId = (value: unknown): value is number | string =>
  typeof value === 'number' || typeof value === 'string';

/** Lists may hold bare values, hence the `?.`. */
export const findRow = (rows: Row[], id: unknown, idField: string) =>
  rows.find((row) => sameId(row?.[idField], id));

export function checkData(value: unknown): JsonObject {
  if (!isObject(value)) {
    throw new Error('it must hold an object of collections, such as { "posts": [] }.');
  }
  for (const name of servedNames(value)) {
    const first = findCollection(value, name);
    if (first !== name)
      throw new Error(`"${first}" and "${name}" would share a route. Rename one.`);
  }
  return value;
}
