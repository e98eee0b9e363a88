import { test as base, expect, type Page } from '@playwright/test';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startApi, type Api } from '../../mock.fixture';
import { buildHarness } from './build-harness';
import type { TabSetup } from './page';
import { expectAll, harnessPath, login, started, status } from './steps';

export * from './steps';
export { expect, startApi, type TabSetup };

interface Fixtures {
  api: Api;
  /** Opens a tab on the harness page. */
  open(setup?: TabSetup): Promise<Page>;
  /** Logs in as demo, and opens tabs until there are `count`. */
  signedIn(count: number, setup?: TabSetup): Promise<Page[]>;
}

/** For scenarios that need Playwright's own Chromium API. The others use `engines.fixture`. */
export const test = base.extend<Fixtures, { harnessDir: string }>({
  harnessDir: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern
    async ({}, use) => {
      const dir = await mkdtemp(join(tmpdir(), 'harness-'));
      await buildHarness(dir);
      await use(dir);
      await rm(dir, { recursive: true });
    },
    { scope: 'worker', timeout: 120_000 },
  ],

  api: async ({ harnessDir }, use) => {
    const api = await startApi({ appDir: harnessDir });
    await use(api);
    await api.close();
  },

  open: async ({ context, api }, use) => {
    const uncaught: Error[] = [];
    context.on('weberror', (error) => uncaught.push(error.error()));
    await use(async (setup) => {
      const page = await context.newPage();
      await page.goto(api.url + harnessPath(setup));
      return started(page);
    });
    expect(uncaught).toEqual([]);
  },

  signedIn: async ({ open }, use) => {
    await use(async (count, setup) => {
      const first = await open(setup);
      await login(first);
      const pages = [
        first,
        ...(await Promise.all(Array.from({ length: count - 1 }, () => open(setup)))),
      ];
      await expectAll(pages, status, 'authenticated');
      return pages;
    });
  },
});
