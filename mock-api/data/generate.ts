import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isObject, type JsonObject } from '../input/fields';
import { checkDepth } from '../storage/json-syntax';
import { checkData } from './collections';

export const isScript = (path: string) => /\.[cm]?js$/i.test(path);

/** Runs a `db.js`, which exports its collections or a function that makes them. */
export async function generateData(path: string): Promise<JsonObject> {
  try {
    if (!existsSync(path)) throw new Error('there is no such file.');
    const { default: outer } = await import(pathToFileURL(path).href);
    // A module that was compiled to CommonJS has its default export one level down.
    const exported = isObject(outer) && outer['__esModule'] ? outer['default'] : outer;
    const made = await (typeof exported === 'function' ? exported() : exported);
    if (!isObject(made)) throw new Error('it must export a function that returns the collections.');
    checkDepth(made);
    // Dates become text, as in a file, and the script's own objects are never changed.
    return checkData(JSON.parse(JSON.stringify(made)));
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new Error(`Cannot use ${path}: ${reason}`, { cause });
  }
}
