// The parts of dist. Each is built once, however many checks ask for it.
import { createHash } from 'node:crypto';
import {
  mkdirSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { npm, root } from '../npm.mjs';
import { buildLibrary } from './library.mjs';
import { buildMock } from './mock.mjs';
import { buildSchematics } from './schematics.mjs';
import { buildWorker } from './worker.mjs';

function buildApp() {
  if (!npm(['run', 'build:app'])) throw new Error('The app did not build.');
}

/** @type {Map<string, (outdir: string) => unknown>} */
const PARTS = new Map(
  Object.entries({
    lib: buildLibrary,
    mock: buildMock,
    schematics: buildSchematics,
    worker: buildWorker,
    app: buildApp,
  }),
);

/** The files at a path. */
function filesAt(/** @type {string} */ path) {
  if (!existsSync(path)) return [];
  if (statSync(path).isFile()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: 'utf8' });
  return names.map((name) => join(path, name)).filter((file) => statSync(file).isFile());
}

function fingerprint(/** @type {string[]} */ paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap((path) => filesAt(join(root, path)))) {
    hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

/**
 * Runs `build` unless the sources, and the files in `folder`, are as they were after its last run.
 * @param {string} folder relative to the checkout
 * @param {(outdir: string) => unknown} build
 */
export async function buildIfChanged(folder, build) {
  const settings = readdirSync(root).filter((name) => name.endsWith('.json'));
  const sources = fingerprint(['src', 'mock-api', 'scripts', ...settings]);
  const stampFile = join(root, '.tmp/built', basename(folder));
  const stamp = () => sources + fingerprint([folder]);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp()) return;

  console.log(`Building ${folder}`);
  const outdir = join(root, folder);
  rmSync(outdir, { recursive: true, force: true });
  await build(outdir);
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, stamp());
}

/** Brings the named parts of dist up to date. */
export async function buildParts(names = [...PARTS.keys()]) {
  for (const name of names) {
    const build = PARTS.get(name);
    if (!build) throw new Error(`There is no part "${name}". Choose from ${[...PARTS.keys()]}.`);
    await buildIfChanged(`dist/${name}`, build);
  }
}
