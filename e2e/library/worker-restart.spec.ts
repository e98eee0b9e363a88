import { chromium, type Page } from '@playwright/test';
import { burst, expect, harnessPath, login, started, test } from './engines/engines.fixture';
import { abandonRefresh, WITH_WORKER } from './harness/worker-steps';

test('a kept answer outlasts the browser', async ({ api, launchOptions, site }, testInfo) => {
  async function visit(act: (page: Page) => unknown) {
    const folder = testInfo.outputPath('profile');
    const browser = await chromium.launchPersistentContext(folder, launchOptions);
    try {
      const page = await browser.newPage();
      await page.goto(site.url + harnessPath(WITH_WORKER));
      await act(await started(page));
    } finally {
      await browser.close();
    }
  }

  await visit(async (page) => {
    await login(page);
    await api.expire();
    await abandonRefresh(page, site);
  });
  await visit(async (page) => expect(await burst(page)).toEqual(['ok']));
  expect(await api.counts()).toMatchObject({ logins: 1, refreshes: 1, reuses: 0 });
});
