// Uses `ngx-jwt-session/testing` and `ngx-jwt-session/mock` in an app that has them installed.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from '../build/tools.mjs';
import { browserFlags } from '../find-browser.mjs';
import { angularNode, run } from './commands.mjs';
import { copyFixture, npx } from './new-app.mjs';

const KARMA_CONFIG = `module.exports = (config) => config.set({
  frameworks: ['jasmine'],
  plugins: [require('karma-jasmine'), require('karma-chrome-launcher')],
  listenAddress: '127.0.0.1',
  hostname: '127.0.0.1',
  browsers: ['Headless'],
  customLaunchers: { Headless: { base: 'ChromeHeadless', flags: ${JSON.stringify(browserFlags)} } },
});`;

export async function useTestingKit(/** @type {string} */ app, /** @type {string} */ browserPath) {
  // In place of the generated spec, which looks for the welcome page.
  copyFixture('testing-kit', join(app, 'src/app/app.spec.ts'));
  const words = npx('ng', 'test', '--watch=false');
  if (readJson(join(app, 'package.json')).devDependencies.karma) {
    writeFileSync(join(app, 'karma.conf.cjs'), KARMA_CONFIG);
    words.push('--karma-config=karma.conf.cjs');
  }
  const output = await run(words, { cwd: app, env: { ...angularNode, CHROME_BIN: browserPath } });
  assert.match(output, /Executed 4 of 4 SUCCESS|Tests +4 passed/);
}

export async function useMockEntry(/** @type {string} */ app) {
  copyFixture('mock-entry', join(app, 'e2e/mock.mts'));
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: [] };
  writeFileSync(join(app, 'e2e/tsconfig.json'), JSON.stringify({ compilerOptions }));
  await run(npx('tsc', '--project', 'e2e'), { cwd: app });
  assert.equal((await run(['node', 'e2e/mock.mjs'], { cwd: app })).trim(), '401 200');
}
