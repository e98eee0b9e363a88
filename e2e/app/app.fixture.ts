import { test as base, expect, type Page } from '@playwright/test';
import { fileURLToPath } from 'node:url';
import { PASSWORD, startApi, type Api } from '../mock.fixture';

export { expect, PASSWORD };

export const appDir = fileURLToPath(new URL('../../dist/app', import.meta.url));

/** Each test gets the production build, served under its CSP by a mock API of its own. */
export const test = base.extend<{ mock: Api; problems: string[] }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads dependencies from the pattern
  mock: async ({}, use) => {
    const api = await startApi({ appDir });
    await use(api);
    await api.close();
  },

  baseURL: ({ mock }, use) => use(mock.url),

  /** Fails any test in which any tab had an uncaught error or a CSP violation. */
  problems: [
    async ({ context }, use) => {
      const problems: string[] = [];
      context.on('weberror', (error) => problems.push(String(error.error())));
      // Angular's ErrorHandler and CSP reports both end up here. So does every 4xx, which is fine.
      context.on('console', (message) => {
        if (message.type() !== 'error' || /^Failed to load resource/.test(message.text())) return;
        problems.push(message.text());
      });
      await use(problems);
      expect(problems).toEqual([]);
    },
    { auto: true },
  ],
});

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
export const title = (page: Page) => page.getByRole('heading', { level: 1 });
export const notifications = (page: Page) => page.getByRole('complementary');

export async function fillCredentials(page: Page, username: string, password = PASSWORD) {
  await page.getByLabel('Username').fill(username);
  await page.getByLabel('Password').fill(password);
}

/** Waits for the load that follows a login, so that it meets none of the test's own faults. */
export async function withUserLoaded(page: Page, logIn: () => Promise<void>) {
  await Promise.all([page.waitForResponse('**/api/auth/profile'), logIn()]);
}

export async function logIn(page: Page, username: string) {
  await fillCredentials(page, username);
  await withUserLoaded(page, () => button(page, 'Log in').click());
  await expect(page).not.toHaveURL(/\/login(\?|$)/);
}

export async function openAs(page: Page, username: string, path = '/inside') {
  await page.goto(`/login?returnUrl=${encodeURIComponent(path)}`);
  await logIn(page, username);
}

/** From the next page load on, tells whether anything has ever matched, even for one frame. */
export async function watchFor(page: Page, selector: string) {
  await page.addInitScript((wanted) => {
    new MutationObserver(() => {
      if (document.querySelector(wanted)) (window as any).everSeen = true;
    }).observe(document, { subtree: true, childList: true, attributes: true });
  }, selector);
  return () => page.evaluate(() => (window as any).everSeen === true);
}

/** Holds back the browser's matching requests until the returned function is called. */
export async function holdRequests(page: Page, url: string | RegExp) {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(url, async (route) => {
    await released;
    await route.continue();
  });
  return release;
}
