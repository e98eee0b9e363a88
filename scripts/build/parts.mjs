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
import { dirname, join } from 'node:path';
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

/** Builds the parts whose sources, or whose files in dist, have changed since their last build. */
export async function buildParts(names = [...PARTS.keys()]) {
  const settings = readdirSync(root).filter((name) => name.endsWith('.json'));
  const sources = fingerprint(['src', 'mock-api', 'scripts', ...settings]);
  for (const name of names) {
    const build = PARTS.get(name);
    if (!build) throw new Error(`There is no part "${name}". Choose from ${[...PARTS.keys()]}.`);
    const stampFile = join(root, '.tmp/built', name);
    const stamp = () => sources + fingerprint([`dist/${name}`]);
    if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp()) continue;

    console.log(`Building dist/${name}`);
    const outdir = join(root, 'dist', name);
    rmSync(outdir, { recursive: true, force: true });
    await build(outdir);
    mkdirSync(dirname(stampFile), { recursive: true });
    writeFileSync(stampFile, stamp());
  }
}
