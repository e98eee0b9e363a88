import { defineConfig } from '@playwright/test';
import { browserFlags, findBrowser } from './scripts/find-browser.mjs';

// Workers load this file again and inherit the variable, so the browser is looked for once.
const executablePath = (process.env['CHROME_BIN'] = await findBrowser());

export default defineConfig({
  testDir: 'e2e',
  fullyParallel: true,
  forbidOnly: true,
  retries: 0,
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  reporter: 'list',
  use: { launchOptions: { executablePath, args: browserFlags } },
  projects: [
    { name: 'app', testDir: 'e2e/app' },
    { name: 'ssr', testDir: 'e2e/ssr' },
    { name: 'library', testDir: 'e2e/library' },
    // These start their own browsers, and use `browserName` only to choose between them.
    { name: 'firefox', testDir: 'e2e/library/every-engine', use: { browserName: 'firefox' } },
    { name: 'webkit', testDir: 'e2e/library/every-engine', use: { browserName: 'webkit' } },
  ],
});
