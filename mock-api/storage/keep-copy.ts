import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';

/** `<path>.bak`, or the next name that holds nothing else. */
export function nameOfCopy(path: string, bytes: Buffer): string {
  let name = `${path}.bak`;
  for (let number = 2; existsSync(name) && !readFileSync(name).equals(bytes); number++) {
    name = `${path}.${number}.bak`;
  }
  return name;
}

/** Keeps `bytes` beside the file, readable by no more people than the file is. */
export function keepCopy(path: string, bytes: Buffer): void {
  const name = nameOfCopy(path, bytes);
  const mode = statSync(path, { throwIfNoEntry: false })?.mode;
  if (!existsSync(name)) writeFileSync(name, bytes, { flag: 'wx', mode, flush: true });
}
