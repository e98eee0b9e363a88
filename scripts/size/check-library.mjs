// Fails when the library adds too much to an app, or adds code that the app does not use.
// `npm run check:size -- --modules` also shows where the bytes come from, and `--features` what
// each optional feature adds.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { inScratchFolder } from '../build/tools.mjs';
import { root } from '../npm.mjs';
import { FEATURES, WITH_SESSION, WITH_SESSION_WITHOUT_ROUTER, WITHOUT_AUTH } from './apps.mjs';
import { unusedCode } from './unused-code.mjs';
import { installLibrary, SIZE_TARGET, weighApp } from './weigh-app.mjs';

/** @typedef {import('./weigh-app.mjs').Bundle} Bundle */

function showModules(/** @type {Bundle} */ bare, /** @type {Bundle} */ full) {
  const added = [...full.sources]
    .map(([source, bytes]) => ({ source, bytes: bytes - (bare.sources.get(source) ?? 0) }))
    .filter(({ bytes }) => bytes >= 20)
    .sort((a, b) => b.bytes - a.bytes);
  console.log(`Minified bytes added: ${full.code.length - bare.code.length}`);
  for (const { source, bytes } of added) console.log(`${String(bytes).padStart(6)}  ${source}`);
  writeFileSync(join(root, '.tmp/size-main.js'), full.code);
  console.log('The bundle is in .tmp/size-main.js');
}

const { values } = parseArgs({
  options: { modules: { type: 'boolean' }, features: { type: 'boolean' } },
});

const faults = await inScratchFolder('size', async (workspace) => {
  await installLibrary(workspace);
  const bare = weighApp(workspace, WITHOUT_AUTH);
  const full = weighApp(workspace, WITH_SESSION);
  if (values.modules) showModules(bare, full);

  const added = full.gzip - bare.gzip;
  console.log(`The library adds ${added} bytes gzip (ceiling ${SIZE_TARGET}).`);
  for (const [name, app] of values.features ? Object.entries(FEATURES) : []) {
    console.log(`${name}: ${weighApp(workspace, app).gzip - full.gzip} bytes more.`);
  }
  const found = unusedCode(full, { router: true });
  if (added > SIZE_TARGET) found.push(`That is ${added - SIZE_TARGET} bytes over the ceiling.`);
  const routerless = weighApp(workspace, WITH_SESSION_WITHOUT_ROUTER);
  return [...found, ...unusedCode(routerless, { router: false })];
});

if (faults.length) console.error(faults.join('\n'));
else console.log('No unused part, development text or server code is in the bundle.');
process.exitCode = faults.length ? 1 : 0;
