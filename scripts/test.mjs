// Everything that CI checks, once. Each step is an npm script that can be run by itself.
import { findBrowser } from './find-browser.mjs';
import { installWhatIsMissing, npm } from './npm.mjs';

const STEPS = [
  'lint',
  'typecheck',
  'test:lib',
  'test:app',
  'test:mock',
  'test:node',
  'test:release',
  'test:schematics',
  'test:model',
  'test:mutants',
  'check:docs',
  'build',
  'test:e2e',
  'check:api',
  'check:package',
  'check:size',
  'test:package -- 22',
];

installWhatIsMissing();

const browser = await findBrowser().catch((/** @type {Error} */ error) => {
  console.error(error.message);
  process.exit(1);
});

const failed = STEPS.filter((step) => !npm(['run', ...step.split(' ')], { CHROME_BIN: browser }));

if (failed.length) console.error(`\nFailed: ${failed.map((step) => `npm run ${step}`).join(', ')}`);
console.log(`\nsteps: ${STEPS.length - failed.length} passed, ${failed.length} failed`);
process.exitCode = failed.length ? 1 : 0;
