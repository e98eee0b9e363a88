// Fails when the public surface differs from the reports in api/. `--update` rewrites them.
import { cpSync } from 'node:fs';
import { join, posix } from 'node:path';
import { parseArgs } from 'node:util';
import { extractApi } from '../build/extract-api.mjs';
import { linkLibraryTypes } from '../build/library.mjs';
import { buildParts } from '../build/parts.mjs';
import { inScratchFolder, readJson } from '../build/tools.mjs';
import { root } from '../npm.mjs';

const { update } = parseArgs({ options: { update: { type: 'boolean' } } }).values;
const { name, exports } = readJson(join(root, 'package.json'));

await buildParts(['lib', 'mock']);
await inScratchFolder('api', (folder) => {
  // The testing kit imports the library by name.
  linkLibraryTypes(folder, join(root, 'dist/lib/index.d.ts'));
  for (const [entry, { types }] of Object.entries(exports)) {
    if (!types) continue;
    const reportFileName = `${posix.join(name, entry).replace('/', '-')}.api.md`;
    const apiReport = {
      enabled: true,
      reportFileName,
      reportFolder: join(root, 'api'),
      reportTempFolder: folder,
      includeForgottenExports: true,
    };
    cpSync(join(root, types), join(folder, types));
    const { apiReportChanged } = extractApi(join(folder, types), { apiReport }, update);
    if (apiReportChanged && !update) {
      console.error(`api/${reportFileName} differs. If it should, run \`npm run update:api\`.`);
      process.exitCode = 1;
    } else {
      console.log(`api/${reportFileName} matches the public API.`);
    }
  }
});
