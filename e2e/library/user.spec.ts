import type { BrowserContext, Page } from '@playwright/test';
import type { AuthUser } from 'ngx-jwt-session';
import { expect, expectAll, login, logout, reload, test } from './harness/tabs.fixture';

const PROFILE = '/auth/profile';

declare global {
  var authUser: () => AuthUser<object>;
}

const addUser = (context: BrowserContext, source: 'load' | 'fromLogin') =>
  context.addInitScript((from) => {
    globalThis.moreFeatures = ({ withUser, AuthUser }) => {
      globalThis.authUser = () => tab.app.injector.get(AuthUser);
      return from === 'load'
        ? [withUser({ load: (http) => http.get('/api/auth/profile') })]
        : [withUser({ fromLogin: () => ({ username: 'from the answer' }) })];
    };
  }, source);

const name = (page: Page) => page.evaluate(() => authUser().value()?.['username'] ?? null);
const userStatus = (page: Page) => page.evaluate(() => authUser().status());

test.describe('a user that is loaded', () => {
  test.beforeEach(({ context }) => addUser(context, 'load'));

  test('follows logins and a logout in every tab', async ({ signedIn }) => {
    const tabs = await signedIn(2);
    await expectAll(tabs, name, 'demo');
    await login(tabs[1], 'admin');
    await expectAll(tabs, name, 'admin');
    await logout(tabs[0]);
    await expectAll(tabs, name, null);
  });

  test('set() and reload() reach the other tabs, and a refresh loads nothing', async ({
    api,
    signedIn,
  }) => {
    const tabs = await signedIn(2);
    await expectAll(tabs, name, 'demo');
    await api.clearLog();
    await tabs[0].evaluate(() => tab.session.refresh());
    await tabs[0].evaluate(() => authUser().set({ username: 'renamed' }));
    await expectAll(tabs, name, 'renamed');
    expect(await api.answers('GET', PROFILE)).toEqual([]);
    await tabs[1].evaluate(() => authUser().reload());
    await expectAll(tabs, name, 'demo');
  });

  for (const kind of ['an instance', 'a function']) {
    test(`is loaded by the other tabs if set() is given ${kind}`, async ({ signedIn }) => {
      const [setter, other] = await signedIn(2);
      await setter.evaluate(() => authUser().set({ username: 'first' }));
      await expectAll([other], name, 'first');
      await setter.evaluate((asInstance) => {
        class Person {
          username = 'second';
        }
        authUser().set(asInstance ? new Person() : { username: 'second', greet: () => 'hi' });
      }, kind === 'an instance');
      await expectAll([other], name, 'demo');
      expect(await name(setter)).toBe('second');
    });
  }
});

test('a user from the login’s answer is handed from tab to tab, and never stored', async ({
  context,
  signedIn,
}) => {
  await addUser(context, 'fromLogin');
  const [first, second] = await signedIn(2);
  await expectAll([first, second], name, 'from the answer');
  await expectAll([await reload(first)], name, 'from the answer');
  const stored = JSON.stringify(await context.storageState({ indexedDB: true }));
  expect(stored).toContain('refreshToken');
  expect(stored).not.toContain('from the answer');
  await second.close();
  await expectAll([await reload(first)], userStatus, 'error');
});
