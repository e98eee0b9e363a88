// The working tree in the two forms that a user installs: a tarball, and a git repository.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../npm.mjs';
import { run } from './commands.mjs';

/** An empty folder outside the checkout, which is removed when this process ends. */
export function outsideFolder() {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'ngx-jwt-session-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** Copies all that git does not ignore, committed or not, and returns the copy's folder. */
async function copyCheckout(/** @type {string} */ parent) {
  const copy = join(parent, 'source');
  const list = await run(['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: root,
  });
  for (const file of list.split('\0').filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(copy, file));
  }
  return copy;
}

/** Makes a copy of the checkout a repository, whatever the user's git settings are, and returns its URL. */
export async function commit(/** @type {string} */ parent) {
  const copy = await copyCheckout(parent);
  const settings = [
    'user.name=Test',
    'user.email=test@example.com',
    'commit.gpgSign=false',
    'core.hooksPath=none',
  ];
  const git = ['git', ...settings.flatMap((setting) => ['-c', setting])];
  for (const args of [['init'], ['add', '.'], ['commit', '--message=Snapshot']]) {
    await run([...git, ...args], { cwd: copy });
  }
  return `git+${pathToFileURL(copy)}`;
}

/** Runs `npm pack`, which first brings dist up to date. Returns the tarball. */
export async function pack(/** @type {string} */ parent) {
  const destination = join(parent, 'packed');
  mkdirSync(destination);
  await run(['npm', 'pack', '--pack-destination', destination], { cwd: root });
  return join(destination, String(readdirSync(destination)[0]));
}
