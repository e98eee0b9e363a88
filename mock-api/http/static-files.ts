import type { RequestHandler } from 'express';
import { realpathSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/**
 * Serves the files in `folders` to anyone, as json-server does, but nothing in or of `secrets`.
 * What it does not serve goes on to the API, so a secret looks like a file that is not there.
 */
export function staticFiles(folders: string[], secrets: string[]): RequestHandler {
  return (req, res, next) => {
    if (req.method !== 'GET' && req.method !== 'HEAD') return next();
    const segments = decodeURIComponent(req.path).split(/[/\\]/);
    if (segments.some((name) => name.startsWith('.') && name !== '.well-known')) return next();

    for (const folder of folders) {
      const path = join(folder, ...segments);
      const isFolder = statOf(path)?.isDirectory();
      const file = isFolder ? join(path, 'index.html') : path;
      if (!statOf(file)?.isFile()) continue;
      const real = realpathSync.native(file);
      if (secrets.some((secret) => belongsTo(secret, real))) continue;
      // A page's relative links need the slash.
      if (isFolder && !req.path.endsWith('/'))
        return res.redirect(`./${encodeURIComponent(basename(path))}/`);
      return res.sendFile(real, { dotfiles: 'allow', cacheControl: false });
    }
    next();
  };
}

/** Why nothing can be served from this folder, if that is so. */
export function problemOfFolder(folder: string, dataDir: string | undefined): string | undefined {
  if (!statOf(folder)?.isDirectory()) return `There is no folder ${folder} to serve files from.`;
  if (dataDir === undefined || !belongsTo(dataDir, realpathSync.native(folder))) return undefined;
  return `Nothing in ${folder} is served, as it is part of the data folder. Choose another --data-dir.`;
}

/** Whether `file` is the secret under any name, lies in it, or is a draft or a backup of it. */
function belongsTo(secret: string, file: string): boolean {
  for (let path = file; ; path = dirname(path)) {
    if (isSameEntry(path, secret)) return true;
    if (path === dirname(path)) break;
  }
  // Emacs calls its draft #db.json#.
  const fileName = basename(file).toLowerCase();
  const spellings = [fileName, fileName.replace(/^#/, '')];
  // Drafts lie beside the real file, and copies beside the name that was given.
  const names = statOf(secret) ? [secret, realpathSync.native(secret)] : [secret];
  return names.some(
    (name) =>
      !statOf(name)?.isDirectory() &&
      isSameEntry(dirname(file), dirname(name)) &&
      spellings.some((spelling) => spelling.startsWith(basename(name).toLowerCase())),
  );
}

/** Names cannot tell, because of links and of file systems that ignore case. */
function isSameEntry(a: string, b: string): boolean {
  const [first, second] = [statOf(a), statOf(b)];
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    // A name that is too long, holds a NUL or goes through a file.
    return undefined;
  }
}
