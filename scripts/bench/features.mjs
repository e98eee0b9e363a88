// Weighs each optional feature, and what the features leave in a bundle that uses none.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { buildParts } from '../build/parts.mjs';
import { inScratchFolder } from '../build/tools.mjs';
import { FEATURES, WITH_SESSION } from '../size/apps.mjs';
import { bytesOfFeatures } from '../size/unused-code.mjs';
import { installLibrary, weighApp } from '../size/weigh-app.mjs';
import { kB, report } from './report.mjs';

await buildParts(['worker']);
const worker = readFileSync(createRequire(import.meta.url).resolve('ngx-jwt-session/worker.js'));

await inScratchFolder('features', async (workspace) => {
  await installLibrary(workspace);
  const plain = weighApp(workspace, WITH_SESSION);
  const rows = Object.entries(FEATURES).map(([name, app]) => {
    const bundle = weighApp(workspace, app);
    if (!bytesOfFeatures(bundle)) throw new Error(`The source map does not lead to ${name}.`);
    return { what: name, measured: kB(bundle.gzip - plain.gzip) };
  });
  const unused = bytesOfFeatures(plain);
  report('Added by a feature, gzip', [
    ...rows,
    { what: "The worker's own file", measured: kB(gzipSync(worker).length) },
    {
      what: 'All features, when none is used',
      measured: `${unused} bytes`,
      target: '0',
      met: !unused,
    },
  ]);
});
