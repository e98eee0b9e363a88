import { chromium, type LaunchOptions, type Page } from '@playwright/test';
import type { Engine, Tab } from './engine';

const insecureHost = 'plain.test';

/** For scenarios that only Chromium can express. */
export const devtoolsOf = (tab: Tab) => (tab as Page).context().newCDPSession(tab as Page);

export async function startChromium(options: LaunchOptions): Promise<Engine> {
  const browser = await chromium.launch({
    ...options,
    args: [...(options.args ?? []), `--host-resolver-rules=MAP ${insecureHost} 127.0.0.1`],
  });
  return {
    insecureHost,
    async newProfile() {
      const context = await browser.newContext();
      const uncaught: string[] = [];
      context.on('weberror', (error) => uncaught.push(`${error.error()}`));
      return {
        uncaught,
        async newTab(url) {
          const page = await context.newPage();
          await page.goto(url);
          return page;
        },
        async duplicate(page: Page, url = page.url()) {
          const [copy] = await Promise.all([
            page.waitForEvent('popup'),
            page.evaluate((to) => void window.open(to), url),
          ]);
          await copy.waitForLoadState();
          return copy;
        },
        setOffline: (offline) => context.setOffline(offline),
        close: () => context.close(),
      };
    },
    close: () => browser.close(),
  };
}
