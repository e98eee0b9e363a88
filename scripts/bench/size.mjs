// Weighs the library beside its peers.
import { join } from 'node:path';
import { inScratchFolder, readJson } from '../build/tools.mjs';
import { root } from '../npm.mjs';
import { FEATURES, PEERS, WITH_SESSION, WITHOUT_AUTH } from '../size/apps.mjs';
import { installLibrary, SIZE_TARGET, weighApp } from '../size/weigh-app.mjs';
import { report } from './report.mjs';

const kB = (/** @type {number} */ bytes) => `${(bytes / 1000).toFixed(1)} kB`;

await inScratchFolder('size', async (workspace) => {
  await installLibrary(workspace);
  const bare = weighApp(workspace, WITHOUT_AUTH).gzip;
  const added = (/** @type {import('../size/apps.mjs').App} */ app) =>
    weighApp(workspace, app).gzip - bare;
  const ours = added(WITH_SESSION);
  report(`Added to an app of ${kB(bare)}, gzip`, [
    {
      what: 'ngx-jwt-session',
      measured: kB(ours),
      target: `at most ${kB(SIZE_TARGET)}`,
      met: ours <= SIZE_TARGET,
    },
    ...Object.entries(PEERS).map(([name, app]) => ({
      what: `${name} ${readJson(join(root, 'node_modules', name, 'package.json')).version}`,
      measured: kB(added(app)),
    })),
  ]);
  report(
    'Optional features on top of that, gzip',
    Object.entries(FEATURES).map(([what, app]) => ({ what, measured: kB(added(app) - ours) })),
  );
});
