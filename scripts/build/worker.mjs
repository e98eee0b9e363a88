import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from '../npm.mjs';

/** Builds `ngx-jwt-session/worker.js`. Apps serve it as it is, so it is a minified classic script. */
export async function buildWorker(/** @type {string} */ outdir) {
  await build({
    entryPoints: [join(root, 'src/worker/main.ts')],
    outfile: join(outdir, 'ngx-jwt-session-worker.js'),
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
  });
}
