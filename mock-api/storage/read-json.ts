import { readFileSync, statSync } from 'node:fs';
import { parseJson, parseJson5 } from './json-syntax';
import { decode, type TextFormat } from './text-format';

export const MAX_FILE_MB = 20;
export const MAX_FILE_BYTES = MAX_FILE_MB * 1024 * 1024;

export interface JsonDocument<T> {
  value: T;
  format: TextFormat;
  bytes: Buffer;
  /** What the file holds and saving it would drop. */
  lost?: string;
}

export interface Reading {
  /** The levels in which a repeated key is an error. Default: all. */
  uniqueDepth?: number;
}

export const isJson5 = (path: string) => /\.json5$/i.test(path);

/** Reads a JSON or JSON5 file as people save them. `check` throws if its shape is wrong. */
export function readJson<T>(
  path: string,
  check: (value: unknown) => T,
  reading: Reading = {},
): JsonDocument<T> {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new Error('there is no such file.');
    if (!stats.isFile()) throw new Error('it is not a file.');
    if (stats.size > MAX_FILE_BYTES) throw new Error(`it is over the limit of ${MAX_FILE_MB} MB.`);
    return parseDocument(path, readFileSync(path), check, reading);
  } catch (cause) {
    throw new Error(`Cannot use ${path}: ${(cause as Error).message}`, { cause });
  }
}

export function parseDocument<T>(
  path: string,
  bytes: Buffer,
  check: (value: unknown) => T,
  { uniqueDepth = Infinity }: Reading,
): JsonDocument<T> {
  const { text, format } = decode(bytes);
  if (text.trim() === '') throw new Error('it is empty.');
  const { value, lost } = isJson5(path) ? parseJson5(text) : parseJson(text, uniqueDepth);
  return { value: check(value), format, bytes, lost };
}
