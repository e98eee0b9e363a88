// Takes the manual's pictures from the built app: npm run screenshots
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { startMockApi } from '../../mock-api/index';
import { browserFlags, findBrowser } from '../find-browser.mjs';
import { root } from '../npm.mjs';

const browser = await chromium.launch({ executablePath: findBrowser(), args: browserFlags });
const api = await startMockApi({ port: 0, appDir: join(root, 'dist/app'), latency: 200 });
try {
  const page = await browser.newPage({
    baseURL: api.url,
    viewport: { width: 1200, height: 900 },
    deviceScaleFactor: 1.5,
    reducedMotion: 'reduce',
  });
  /** @param {string} name */
  const press = (name) => page.getByRole('button', { name }).click();
  /** @param {string} name */
  const save = async (name) => {
    await page.getByRole('progressbar').waitFor({ state: 'detached' });
    await page.mouse.move(0, 0);
    await page.screenshot({ path: join(root, `docs/images/${name}.png`), fullPage: true });
  };

  await page.goto('/lab');
  await press('Log in as demo');
  await press('Expire the token');
  await page.getByLabel('How many').fill('6');
  await press('Fire 6 requests');
  await page.getByText('6 of 6 succeeded').waitFor();
  await save('lab');

  await page.setViewportSize({ width: 1200, height: 600 });
  await page.goto('/inside');
  await press('Get data');
  await page.getByText('secret message').waitFor();
  await save('app');
} finally {
  await browser.close();
  await api.close();
}
