import { endings, readableStores } from '../dialects/dialects.fixture';
import {
  burst,
  expect,
  harnessPath,
  login,
  logout,
  reload,
  started,
  status,
  test,
  until,
  username,
} from '../engines/engines.fixture';
import {
  abandonRefresh,
  ask,
  callsTo,
  expectKept,
  keptAnswers,
  obstacles,
  REFRESH,
  spendToken,
  WITH_WORKER,
} from '../harness/worker-steps';

const LOGOUT = '/api/auth/logout';

test('a failure is not kept, and a refusal ends the session', async ({ api, signedIn }) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await api.fault({ path: 'refresh', status: 503 });
  await page.evaluate(() => tab.session.refresh());
  expect(await api.answers('POST', '/auth/refresh')).toEqual([503, 200]);

  await api.revoke();
  expect(await burst(page)).toEqual(['session_ended']);
  expect([await endings(page), await obstacles(page)]).toEqual([['refused'], []]);
  await expectKept(page, 0);
});

test("a portal's page in place of the tokens is not kept", async ({ api, signedIn, site }) => {
  const [page] = await signedIn(1, WITH_WORKER);
  let pages = 1;
  site.route(REFRESH, (_, res, next) => (pages-- > 0 ? res.send('<h1>Wi-Fi</h1>') : next()));
  await page.evaluate(() => tab.session.refresh());
  expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
});

test('a kept answer shows no token to a script that reads the disk', async ({ signedIn, site }) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await abandonRefresh(page, site);
  const disk = await readableStores(page);
  await page.goto(site.url + harnessPath(WITH_WORKER));
  await (await started(page)).evaluate(() => tab.session.refresh());
  const token = (await page.evaluate(() => tab.session.currentToken()))!;
  expect(disk).toContain(`POST ${site.url}${REFRESH}`);
  expect(disk).not.toContain(token);
  expect(await readableStores(page)).toContain(token);
});

test('a logout erases a kept answer, and revokes its tokens', async ({ signedIn, site }) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await abandonRefresh(page, site);
  await page.goto(site.url + harnessPath(WITH_WORKER));
  await logout(await started(page));
  await expectKept(page, 0);

  const revoked = () => new Set(callsTo(site, LOGOUT).map(({ headers }) => headers.authorization));
  await expect.poll(() => revoked().size).toBe(2);
  expect(await status(await reload(page))).toBe('anonymous');
  expect(callsTo(site, REFRESH)).toHaveLength(1);
});

test("a logout beats the worker's running call, though its page reloads", async ({
  signedIn,
  site,
}) => {
  const [page] = await signedIn(1, WITH_WORKER);
  const release = await spendToken(page, site);
  await logout(page);
  site.addInitScript(() => {
    const { postMessage } = ServiceWorker.prototype;
    ServiceWorker.prototype.postMessage = function (message, ports) {
      postMessage.call(this, message, ports);
      window['lastQuestion'] = message.type;
    };
  });
  // An answer that comes while no page is there to revoke it is merely dropped.
  await until(await reload(page), () => window['lastQuestion'] === 'ended');
  await ask(page, { protocol: 1, type: 'hello' });
  release();

  // The second call is for the tokens that came late.
  await expect.poll(() => callsTo(site, LOGOUT)).toHaveLength(2);
  expect([await status(page), await keptAnswers(page)]).toEqual(['anonymous', 0]);
  expect(await status(await reload(page))).toBe('anonymous');
});

test("the next user never gets the last one's answer, whose tokens are revoked", async ({
  api,
  signedIn,
  site,
}) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await abandonRefresh(page, site);
  await page.goto(site.url + harnessPath(WITH_WORKER));
  await login(await started(page), 'other');
  await expectKept(page, 0);
  await expect.poll(() => callsTo(site, LOGOUT)).toHaveLength(2);
  await api.expire();
  expect([await burst(page), await username(page)]).toEqual([['ok'], 'other']);
});

test('with sessionStorage the worker leaves the disk alone', async ({ api, signedIn, site }) => {
  const [page] = await signedIn(1, { ...WITH_WORKER, storage: 'browserSessionStorage' });
  await api.expire();
  const release = await spendToken(page, site);
  await reload(page);
  release();
  expect(await burst(page)).toEqual(['ok']);
  await logout(page);
  const names = await page.evaluate(async () =>
    (await indexedDB.databases()).map(({ name }) => name),
  );
  expect(names).not.toContain('ngx-jwt-session-worker');
});

test('with memoryStorage there is no worker and no database', async ({ api, signedIn }) => {
  const [page] = await signedIn(1, { ...WITH_WORKER, storage: 'memoryStorage' });
  await api.expire();
  expect(await burst(page)).toEqual(['ok']);
  const traces = () =>
    Promise.all([navigator.serviceWorker.getRegistrations(), indexedDB.databases()]);
  expect(await page.evaluate(traces)).toEqual([[], []]);
  expect(await obstacles(page)).toEqual([]);
});
