import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { buildParts } from '../build/parts.mjs';
import { root } from '../npm.mjs';

/** The gzip bytes of the app's initial JavaScript. Angular's budgets count before compression. */
export async function weighInitialScripts() {
  await buildParts(['app']);
  const appDir = join(root, 'dist/app');
  const page = readFileSync(join(appDir, 'index.html'), 'utf8');
  const entryPoints = [...page.matchAll(/<script[^>]* src="([^"]+)"/g)].map(
    ([, name]) => `${name}`,
  );
  if (!entryPoints.length) throw new Error('dist/app/index.html names no script to measure.');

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
  const sizes = [...initial].map((file) => gzipSync(readFileSync(join(appDir, file))).length);
  return sizes.reduce((sum, size) => sum + size);
}
