import { expect } from '@playwright/test';
import type { Tab } from '../engines/engine';
import type { Site } from '../engines/site';
import type { TabSetup } from './page';

export const WORKER_FILE = '/ngx-jwt-session-worker.js';
export const REFRESH = '/api/auth/refresh';
export const WITH_WORKER: TabSetup = { worker: {} };

/** Starts a refresh, and returns once the server has spent the token. The answer is held back. */
export async function spendToken(page: Tab, site: Site, path = REFRESH) {
  const { reached, release } = site.holdAnswer(path);
  await page.evaluate(() => void tab.session.refresh().catch(() => undefined));
  await reached;
  return release;
}

/** How many answers the worker has on disk. Looking does not create its database. */
export const keptAnswers = (page: Tab) =>
  page.evaluate(
    () =>
      new Promise<number>((resolve) => {
        const opening = indexedDB.open('ngx-jwt-session-worker');
        opening.onupgradeneeded = () => opening.transaction!.abort();
        opening.onerror = (event) => {
          event.preventDefault();
          resolve(0);
        };
        opening.onsuccess = () => {
          const counting = opening.result.transaction('answers').objectStore('answers').count();
          counting.onsuccess = () => resolve(counting.result);
          opening.result.close();
        };
      }),
  );

export const expectKept = (page: Tab, count: number) =>
  expect.poll(() => keptAnswers(page), { intervals: [50] }).toBe(count);

/** Leaves for an empty page of the origin in mid-refresh, and waits until the answer is on disk. */
export async function abandonRefresh(page: Tab, site: Site) {
  const release = await spendToken(page, site);
  await page.goto(`${site.url}/blank.html`);
  release();
  await expectKept(page, 1);
}

/** Takes the worker away with all that it has in memory. Its database stays. */
export const removeWorker = (page: Tab) =>
  page.evaluate(async () => {
    for (const each of await navigator.serviceWorker.getRegistrations()) await each.unregister();
  });

/** The reasons of the page's `refresh_worker_unavailable` events. */
export const obstacles = (page: Tab) =>
  page.evaluate(() =>
    tab.events.flatMap((event) =>
      event.type === 'refresh_worker_unavailable' ? event.reason : [],
    ),
  );

export const callsTo = (site: Site, path: string) =>
  site.calls.filter((call) => call.path === path && call.method !== 'OPTIONS');

/** Posts a message to the worker as a page of any version would, and returns the reply. */
export const ask = (page: Tab, message: object) =>
  page.evaluate(async (question) => {
    const [{ active }] = await navigator.serviceWorker.getRegistrations();
    const { port1, port2 } = new MessageChannel();
    active!.postMessage(question, [port2]);
    return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
  }, message);
