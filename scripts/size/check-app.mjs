// Fails when the built app's initial JavaScript is over its gzip limit. Angular's own budgets count
// bytes before compression, so they can only approximate this.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const LIMIT_KB = 115;
const appDir = fileURLToPath(new URL('../../dist/app', import.meta.url));
const indexFile = join(appDir, 'index.html');

if (!existsSync(indexFile)) {
  console.error(`${indexFile} is missing. Build the app first: npm run build:app`);
  process.exit(1);
}

const entryPoints = [
  ...readFileSync(indexFile, 'utf8').matchAll(/<script[^>]* src="([^"]+)"/g),
].map(([, name]) => String(name));
if (entryPoints.length === 0) {
  console.error(`${indexFile} names no script, so there is nothing to measure.`);
  process.exit(1);
}

// index.html lists only some of the chunks that load at once; the import graph has them all.
const { metafile } = await build({
  absWorkingDir: appDir,
  entryPoints,
  bundle: true,
  format: 'esm',
  metafile: true,
  write: false,
  outdir: 'unused',
  logLevel: 'error',
});
const initial = new Set(entryPoints);
for (const file of initial) {
  for (const { kind, path } of metafile.inputs[file]?.imports ?? []) {
    if (kind === 'import-statement') initial.add(path);
  }
}

const bytes = [...initial].map((file) => gzipSync(readFileSync(join(appDir, file))).length);
const kB = bytes.reduce((sum, size) => sum + size) / 1000;
console.log(
  `Initial JavaScript: ${kB.toFixed(1)} kB gzip in ${initial.size} files (limit ${LIMIT_KB} kB)`,
);
if (kB > LIMIT_KB) {
  console.error('That is over the limit. Move code behind a lazy route or a @defer block.');
  process.exit(1);
}
