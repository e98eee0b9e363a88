import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The program that `variable` names, or else the first of `names` on the PATH. */
export function findProgram(variable: string, names: string[], debianPackage: string): string {
  const folders = (process.env['PATH'] ?? '').split(delimiter);
  const places = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env[variable] ?? places.find(existsSync);
  if (path && existsSync(path)) return path;
  throw new Error(`No ${names[0]} found. Install ${debianPackage}, or set ${variable} to it.`);
}
