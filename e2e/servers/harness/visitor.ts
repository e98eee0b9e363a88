import type {
  Browser,
  BrowserContext,
  BrowserContextOptions,
  Page,
  Request,
} from '@playwright/test';
import assert from 'node:assert/strict';

/** What the API answered, such as `POST /refresh` with 200. */
export interface Call {
  route: string;
  status: number;
  request: Request;
}

/** A browser profile of its own, and a record of its calls to the API. */
export interface Visitor {
  context: BrowserContext;
  calls: Call[];
  /** Opens a tab. `bare` leaves out `withKeepAlive()`. */
  open(options?: { bare?: boolean }): Promise<Page>;
  /** Fails if a page has thrown. */
  leave(): Promise<void>;
}

export const started = (page: Page) => page.evaluate(() => window.booting).then(() => page);
export const status = (page: Page) => page.evaluate(() => app.session.status());
export const send = (page: Page, route: string, body?: object) =>
  page.evaluate(([to, json]) => app.send(to, json), [route, body] as const);
export const logIn = (page: Page, credentials: object) =>
  page.evaluate((given) => app.outcome(app.session.login(given)), credentials);
export const becomes = (page: Page, wanted: string) =>
  page.waitForFunction((it) => app.session.status() === it, wanted, { polling: 50 });

/** Waits until a request really fails, because the browser's network is a process of its own. */
export async function goOffline(page: Page) {
  await page.context().setOffline(true);
  await page.evaluate(async () => {
    while (await fetch('/', { cache: 'no-store' }).catch(() => false));
  });
}

/** Sends from all tabs at the same instant, which `evaluate` in a loop would not. */
export function sendTogether(tabs: Page[], route: string) {
  const fire = ([time, to]: readonly [number, string]) =>
    new Promise((go) => setTimeout(go, time - Date.now())).then(() => app.send(to));
  const at = Date.now() + 200;
  return Promise.all(tabs.map((tab) => tab.evaluate(fire, [at, route] as const)));
}

export async function newVisitor(
  browser: Browser,
  origins: { app: string; api: string },
  storageState?: BrowserContextOptions['storageState'],
): Promise<Visitor> {
  const context = await browser.newContext({ storageState });
  const calls: Call[] = [];
  const uncaught: Error[] = [];
  context.on('weberror', (error) => uncaught.push(error.error()));
  context.on('response', (response) => {
    const request = response.request();
    const { origin, pathname } = new URL(request.url());
    if (origin !== origins.api) return;
    calls.push({ route: `${request.method()} ${pathname}`, status: response.status(), request });
  });

  return {
    context,
    calls,
    async open({ bare = false } = {}) {
      const page = await context.newPage();
      await page.goto(origins.app + (bare ? '/?bare' : '/'));
      return started(page);
    },
    async leave() {
      await context.close();
      assert.deepEqual(uncaught, []);
    },
  };
}
