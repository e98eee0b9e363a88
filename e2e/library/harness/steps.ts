import { expect } from '@playwright/test';
import { PASSWORD } from '../../mock.fixture';
import type { Tab } from '../engines/engine';
import type { TabSetup } from './page';

/** Waits until `condition` holds in the page, which may be navigating meanwhile. */
export async function until(page: Tab, condition: () => unknown) {
  const holds = () => page.evaluate(condition).then(Boolean, () => false);
  await expect
    .poll(holds, { intervals: [20], timeout: 30_000, message: `${condition}` })
    .toBe(true);
}

export const started = <T extends Tab>(page: T) => until(page, () => !!window.tab).then(() => page);
export const reload = <T extends Tab>(page: T) => page.reload().then(() => started(page));
export const login = (page: Tab, username = 'demo') =>
  page.evaluate((credentials) => tab.session.login(credentials), { username, password: PASSWORD });
export const logout = (page: Tab) => page.evaluate(() => tab.session.logout());
export const status = (page: Tab) => page.evaluate(() => tab.session.status());
export const username = (page: Tab) => page.evaluate(() => tab.session.claims()?.['username']);
export const eventTypes = (page: Tab) => page.evaluate(() => tab.events.map(({ type }) => type));
export const burst = (page: Tab, count = 1) => page.evaluate((n) => tab.burst(n), count);
export const allOk = (count: number) => Array(count).fill('ok');

/** Sends from all pages at the same instant, which `evaluate` in a loop would not. */
export async function burstTogether(pages: Tab[], count = 1, path = '/users/secret') {
  const at = Date.now() + 20 * pages.length;
  const fire = ([time, n, to]: readonly [number, number, string]) =>
    new Promise((go) => setTimeout(go, time - Date.now())).then(() => tab.burst(n, to));
  return (
    await Promise.all(pages.map((page) => page.evaluate(fire, [at, count, path] as const)))
  ).flat();
}

export async function expectAll(
  pages: Tab[],
  read: (page: Tab) => Promise<unknown>,
  value: unknown,
) {
  await expect.poll(() => Promise.all(pages.map(read))).toEqual(pages.map(() => value));
}

export const withoutWebLocks = (context: { addInitScript(script: () => unknown): unknown }) =>
  context.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, 'locks'));

export const harnessPath = (setup: TabSetup = {}, file = 'index.html') =>
  `/${file}?setup=${encodeURIComponent(JSON.stringify(setup))}`;
