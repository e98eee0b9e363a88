import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  burst,
  expect,
  harnessPath,
  reload,
  started,
  test,
  until,
  type Tab,
} from '../engines/engines.fixture';
import {
  abandonRefresh,
  ask,
  obstacles,
  spendToken,
  WITH_WORKER,
  WORKER_FILE,
} from '../harness/worker-steps';

const ANGULARS_WORKER = new URL(import.meta.resolve('@angular/service-worker/ngsw-worker.js'));

const controller = (page: Tab) =>
  page.evaluate(() => navigator.serviceWorker.controller?.scriptURL ?? 'none');

test('the worker controls no page', async ({ open, signedIn, site }) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await page.evaluate(() => tab.session.refresh());
  const scopes = async () =>
    (await navigator.serviceWorker.getRegistrations()).map(({ scope }) => scope);
  expect(await page.evaluate(scopes)).toEqual([`${site.url}/ngx-jwt-session-worker/`]);
  expect([await controller(page), await controller(await open(WITH_WORKER))]).toEqual([
    'none',
    'none',
  ]);
});

test("the worker lives beside Angular's, which keeps the page", async ({
  api,
  harnessDir,
  signedIn,
  site,
}) => {
  const script = await readFile(join(harnessDir, 'page.js'));
  const manifest = {
    configVersion: 1,
    timestamp: 1,
    index: '/index.html',
    assetGroups: [
      {
        name: 'app',
        installMode: 'prefetch',
        updateMode: 'prefetch',
        urls: ['/page.js'],
        patterns: [],
      },
    ],
    dataGroups: [],
    navigationUrls: [],
    hashTable: { '/page.js': createHash('sha1').update(script).digest('hex') },
  };
  site.route('/ngsw.json', (_, res) => res.json(manifest));
  site.route('/ngsw-worker.js', (_, res) =>
    res.sendFile(fileURLToPath(ANGULARS_WORKER), { dotfiles: 'allow' }),
  );
  const [page] = await signedIn(1, WITH_WORKER);
  await page.evaluate(() => void navigator.serviceWorker.register('/ngsw-worker.js'));
  await until(page, () => navigator.serviceWorker.controller);

  await api.expire();
  const release = await spendToken(page, site);
  await reload(page);
  release();
  expect(await burst(page)).toEqual(['ok']);
  expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
  expect(await controller(page)).toBe(`${site.url}/ngsw-worker.js`);
});

test('the file may be in a folder', async ({ api, harnessDir, signedIn, site }) => {
  site.route('/assets/refresh.js', (_, res) => res.sendFile(join(harnessDir, WORKER_FILE)));
  const [page] = await signedIn(1, { worker: { url: 'assets/refresh.js' } });
  await api.expire();
  const release = await spendToken(page, site);
  await reload(page);
  release();
  expect([await burst(page), await obstacles(page)]).toEqual([['ok'], []]);
});

test("a new version of the worker takes over its predecessor's answer", async ({
  api,
  harnessDir,
  signedIn,
  site,
}) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await api.expire();
  await abandonRefresh(page, site);
  const source = await readFile(join(harnessDir, WORKER_FILE), 'utf8');
  const mark = `addEventListener('activate', (event) => event.waitUntil(caches.open('new')));`;
  site.route(WORKER_FILE, (_, res) => res.type('js').send(source + mark));

  // The page has to find the new version by itself.
  await page.goto(site.url + harnessPath(WITH_WORKER));
  await until(await started(page), () => caches.has('new'));
  expect([await burst(page), await obstacles(page)]).toEqual([['ok'], []]);
  expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
});

test('a new version that arrives in mid-refresh does not cut the call off', async ({
  api,
  harnessDir,
  signedIn,
  site,
}) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await api.expire();
  const release = await spendToken(page, site);
  const source = await readFile(join(harnessDir, WORKER_FILE), 'utf8');
  site.route(WORKER_FILE, (_, res) => res.type('js').send(`${source}// new`));

  await reload(page);
  await until(
    page,
    async () => (await navigator.serviceWorker.getRegistrations())[0].waiting !== null,
  );
  release();
  expect(await burst(page)).toEqual(['ok']);
  expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
});

test('the worker ignores the new fields of a later page, and declines a new protocol', async ({
  signedIn,
}) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await page.evaluate(() => tab.session.refresh());
  expect(await ask(page, { protocol: 1, type: 'hello', news: true })).toEqual({ type: 'done' });
  expect(await ask(page, { protocol: 2, type: 'hello' })).toEqual({ type: 'unsupported' });
});

test('tabs with and without the worker share one login', async ({ api, open, signedIn }) => {
  const tabs = [...(await signedIn(1, WITH_WORKER)), await open()];
  for (const page of [...tabs, ...tabs]) {
    await api.expire();
    expect(await burst(page)).toEqual(['ok']);
  }
  expect(await api.counts()).toMatchObject({ refreshes: 4, reuses: 0 });
});
