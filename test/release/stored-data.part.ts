import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test, type TestContext } from 'node:test';
import { visitor, type Version } from './browser.fixture';
import { bearer, emptyFolder, logIn, PASSWORD, startMock } from './mock.fixture';
import { departures, NEEDS_RELEASE, RELEASE, TODAY } from './release.fixture';

const LOG_IN = `tab.session.login({ username: 'demo', password: '${PASSWORD}' })`;
const READ_SESSION = `['status', 'loginId', 'claims', 'expiresAt'].map((name) => tab.session[name]())`;

/** The release logs in and refreshes; then the tab loads another version. */
async function upgrade(t: TestContext, to: Version, store: string, dialect: any = 'bearer') {
  const { api, open } = await visitor(t, { dialect });
  const start = `start('${store}', '${dialect}Backend')`;
  const page = await open('tab', { root: RELEASE });
  await page.evaluate(start);
  await page.evaluate(LOG_IN);
  await page.evaluate('tab.session.refresh()');
  const before = await page.evaluate(READ_SESSION);
  assert.equal(before[0], 'authenticated');

  await open('tab', to, page);
  await page.evaluate(start);
  assert.deepEqual(await page.evaluate(READ_SESSION), before, 'The session is not the same.');
  await api('POST /_mock/expire');
  assert.equal(await page.evaluate('tab.request()'), 'ok');
  const { refreshes, reuses } = (await api('GET /_mock/log')).body.counts;
  assert.deepEqual({ refreshes, reuses }, { refreshes: 2, reuses: 0 });
}

describe('a session record of the release', () => {
  for (const store of [
    'indexedDbStorage',
    'browserLocalStorage',
    'browserSessionStorage',
    'cookieStorage',
  ]) {
    test(`opens whole from ${store}`, NEEDS_RELEASE, (t) => upgrade(t, { root: TODAY }, store));
  }

  test('opens whole with a cookie dialect', NEEDS_RELEASE, (t) =>
    upgrade(t, { root: TODAY }, 'indexedDbStorage', 'cookie'),
  );

  test('sabotage: a field that is lost is noticed', NEEDS_RELEASE, (t) => {
    const sabotage = `export const browserLocalStorage = () => ({
      ...real.browserLocalStorage(),
      update: undefined,
      get: (key) => localStorage.getItem(key)?.replace('"lifeMs":900000', '"lifeMs":1'),
    });`;
    const upgrading = upgrade(t, { root: TODAY, sabotage }, 'browserLocalStorage');
    return assert.rejects(upgrading, /The session is not the same/);
  });
});

/** Has the release change every part of a data folder. */
async function usedFolder(t: TestContext) {
  const dataDir = emptyFolder();
  const { call, close } = await startMock(t, RELEASE, { dataDir });
  await call('POST /users', {}, { username: 'ann', password: PASSWORD });
  const spent = await logIn(call, 'ann');
  const live = (await call('POST /auth/refresh', bearer(spent.refreshToken))).body;
  const admin = bearer((await logIn(call, 'admin')).accessToken);
  await call('POST /todos', bearer(live.accessToken), { title: 'Saved by the release' });
  await call('PATCH /users/1001', admin, { role: 'MODERATOR' });
  await call('PATCH /users/3', admin, { disabled: true });
  await call('DELETE /users/2', admin);
  await close();

  /** What the mock in `root` finds in a copy of the folder. */
  return async (root: string, damage = (text: string) => text) => {
    const copy = emptyFolder();
    cpSync(dataDir, copy, { recursive: true });
    const file = join(copy, 'state.json');
    writeFileSync(file, damage(readFileSync(file, 'utf8')));
    const { call } = await startMock(t, root, { dataDir: copy, grace: 0 });
    const ann = bearer(live.accessToken);
    const users = (await call('GET /users', admin)).body;
    return {
      // A later version may add sample accounts.
      users: users.filter(({ username }) => /^(demo|other|moderator|admin|ann)$/.test(username)),
      todos: (await call('GET /todos', ann)).body,
      articles: (await call('GET /articles')).body,
      logins: (await call('GET /auth/sessions', ann)).body,
      refresh: (await call('POST /auth/refresh', bearer(live.refreshToken))).status,
      reuse: (await call('POST /auth/refresh', bearer(spent.refreshToken))).status,
      passwordWorks: 'accessToken' in (await logIn(call, 'ann')),
      nextId: (await call('POST /users', {}, { username: 'bob', password: PASSWORD })).body.id,
    };
  };
}

test('a data folder of the release opens whole', NEEDS_RELEASE, async (t) => {
  const openWith = await usedFolder(t);
  t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 60_000 });
  const released = await openWith(RELEASE);
  assert.deepEqual([released.todos.length, released.refresh, released.nextId], [1, 200, 1002]);
  assert.deepEqual(departures(released, await openWith(TODAY)), []);

  await t.test('sabotage: a field that is lost is noticed', async () => {
    const enableAll = (text: string) => text.replace(/"disabled": ?true/, '"disabled":false');
    const found = departures(released, await openWith(TODAY, enableAll));
    assert.match(found.join('\n'), /disabled: was true, is false/);
  });
});
