import {
  allOk,
  burst,
  burstTogether,
  eventTypes,
  expect,
  expectAll,
  harnessPath,
  login,
  reload,
  started,
  status,
  test,
  withoutWebLocks,
} from '../engines/engines.fixture';

const SHARED_STORES = [
  'indexedDbStorage',
  'browserLocalStorage',
  'cookieStorage',
  'capacitor',
  'ionic',
];

for (const locks of ['Web Locks', 'no Web Locks']) {
  test.describe(`promise 2, one refresh, with ${locks}`, () => {
    test.beforeEach(({ site }) => locks === 'Web Locks' || withoutWebLocks(site));

    for (const storage of SHARED_STORES) {
      test(`five tabs on ${storage} refresh once for each expiry`, async ({ api, signedIn }) => {
        const tabs = await signedIn(5, { storage });
        for (let round = 0; round < 4; round++) {
          await api.expire();
          expect(await burstTogether(tabs, 3)).toEqual(allOk(15));
        }
        expect(await api.counts()).toMatchObject({ refreshes: 4, reuses: 0 });
      });
    }

    test('tabs that hear no messages still refresh once', async ({ api, signedIn, site }) => {
      site.addInitScript(() => (BroadcastChannel.prototype.postMessage = () => undefined));
      const tabs = await signedIn(3, { storage: 'browserLocalStorage' });
      await api.expire();
      expect(await burstTogether(tabs, 2)).toEqual(allOk(6));
      expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
    });

    test('a tab with an outdated view of localStorage waits for the new token', async ({
      api,
      signedIn,
    }) => {
      const [first, lagging] = await signedIn(2, { storage: 'browserLocalStorage' });
      // For one second this tab sees today's value, and its messages are on their way.
      await first.evaluate(() => {
        const post = BroadcastChannel.prototype.postMessage;
        BroadcastChannel.prototype.postMessage = function (message) {
          setTimeout(() => post.call(this, message), 1000);
        };
      });
      await lagging.evaluate(() => {
        const old = localStorage.getItem('ngx-jwt-session');
        Storage.prototype.getItem = () => old;
      });
      await api.expire();
      expect(await burst(first)).toEqual(['ok']);
      expect(await burst(lagging)).toEqual(['ok']);
      expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
    });
  });
}

test('promise 2, one refresh, holds on a real plain-http origin', async ({
  api,
  engine,
  profile,
  site,
}) => {
  const url = `http://${engine.insecureHost}:${site.port}${harnessPath()}`;
  const tabs = await Promise.all([1, 2, 3].map(() => profile.newTab(url).then(started)));
  expect(await tabs[0].evaluate(() => [isSecureContext, 'locks' in navigator])).toEqual([
    false,
    false,
  ]);
  await login(tabs[0]);
  await expectAll(tabs, status, 'authenticated');
  await api.expire();
  expect(await burstTogether(tabs, 3)).toEqual(allOk(9));
  expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
});

test('a tab that did not refresh reports the token as adopted', async ({ api, signedIn }) => {
  const [first, second] = await signedIn(2);
  await api.expire();
  await burst(first);
  await expect.poll(() => eventTypes(second)).toEqual(['refresh_adopted']);
  expect(await eventTypes(first)).toEqual([
    'session_started',
    'request_queued',
    'refresh_started',
    'refresh_done',
    'request_replayed',
  ]);
});

test.describe('a duplicated tab with sessionStorage', () => {
  const setup = { storage: 'browserSessionStorage' };

  test('does not spend the copied refresh token twice', async ({ api, profile, signedIn }) => {
    const [original] = await signedIn(1, setup);
    const copy = await started(await profile.duplicate(original));
    for (let round = 0; round < 3; round++) {
      await api.expire();
      expect(await burstTogether([original, copy], 2)).toEqual(allOk(4));
    }
    expect(await api.counts()).toMatchObject({ refreshes: 3, reuses: 0 });
  });

  test('catches up with a refresh that it missed', async ({ api, profile, signedIn, site }) => {
    const [original] = await signedIn(1, setup);
    const copy = await profile.duplicate(original, `${site.url}/blank.html`);
    await api.expire();
    await burst(original);
    await copy.goto(original.url());
    expect(await burst(await started(copy))).toEqual(['ok']);
    expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
  });

  test('gives up its spent copy alone while the original is away', async ({
    api,
    profile,
    signedIn,
    site,
  }) => {
    const [original] = await signedIn(1, setup);
    const home = original.url();
    const copy = await profile.duplicate(original, `${site.url}/blank.html`);
    await api.expire();
    await burst(original);
    await original.goto(`${site.url}/blank.html`);
    await copy.goto(home);
    expect(await burst(await started(copy))).toEqual(['session_ended']);
    await original.goto(home);
    expect(await burst(await started(original))).toEqual(['ok']);
    expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
  });

  test('follows a logout, which a tab with a login of its own does not', async ({
    open,
    profile,
    signedIn,
  }) => {
    const [original] = await signedIn(1, setup);
    const copy = await started(await profile.duplicate(original));
    const separate = await open(setup);
    expect(await status(separate)).toBe('anonymous');
    await login(separate, 'other');
    await original.evaluate(() => tab.session.logout());
    await expectAll([copy], status, 'anonymous');
    expect(await burst(await reload(separate))).toEqual(['ok']);
  });
});
