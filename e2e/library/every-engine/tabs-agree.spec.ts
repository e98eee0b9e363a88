import { devtoolsOf } from '../engines/chromium';
import {
  burst,
  eventTypes,
  expect,
  expectAll,
  login,
  logout,
  reload,
  status,
  test,
  username,
  withoutWebLocks,
} from '../engines/engines.fixture';

/** Starts a refresh, and keeps it from the server until the returned function is called. */
async function holdRefresh(page, site) {
  const { reached, release } = site.holdRequest('/api/auth/refresh');
  await page.evaluate(() => void tab.session.refresh().catch(() => undefined));
  await reached;
  return release;
}

/** Starts a refresh and returns once it is under way, without waiting for its end. */
const beginRefresh = (page, site) => holdRefresh(page, site).then((release) => release());

for (const storage of ['indexedDbStorage', 'browserLocalStorage', 'cookieStorage']) {
  test(`promise 6: login, a change of user and logout reach every tab on ${storage}`, async ({
    open,
  }) => {
    const tabs = [await open({ storage }), await open({ storage }), await open({ storage })];
    await login(tabs[0]);
    await expectAll(tabs, username, 'demo');
    await login(tabs[1], 'other');
    await expectAll(tabs, username, 'other');
    await logout(tabs[1]);
    await expectAll(tabs, status, 'anonymous');
    expect(await tabs[2].evaluate(() => tab.events)).toEqual([
      { type: 'session_started', remote: true },
      { type: 'session_started', remote: true },
      { type: 'user_changed', remote: true },
      { type: 'session_ended', reason: 'logout', remote: true },
    ]);
    expect(await status(await reload(tabs[0]))).toBe('anonymous');
  });

  test(`promise 5: a logout beats the refresh of a tab that never hears of it, on ${storage}`, async ({
    api,
    signedIn,
    site,
  }) => {
    const [refreshing, leaving] = await signedIn(2, { storage });
    await leaving.evaluate(() => (BroadcastChannel.prototype.postMessage = () => undefined));
    await api.fault({ path: '/auth/logout', status: 503 });
    const release = await holdRefresh(refreshing, site);
    await logout(leaving);
    release();
    await expectAll([refreshing], status, 'anonymous');
    expect(await api.counts()).toMatchObject({ refreshes: 1 });
    expect(await status(await reload(refreshing))).toBe('anonymous');
  });
}

test('promise 5: logging out while a refresh runs, then reloading, is signed out', async ({
  api,
  signedIn,
  site,
}) => {
  const [page] = await signedIn(1);
  await api.fault({ path: 'refresh', hold: 300 });
  await beginRefresh(page, site);
  await logout(page);
  expect(await status(await reload(page))).toBe('anonymous');
});

test('promise 5: an offline logout holds in every tab', async ({ profile, signedIn }) => {
  const tabs = await signedIn(2);
  await profile.setOffline(true);
  await logout(tabs[0]);
  await expectAll(tabs, status, 'anonymous');
  await profile.setOffline(false);
  expect(await status(await reload(tabs[1]))).toBe('anonymous');
});

test('promise 5: a logout in one tab beats a login that is running in another', async ({
  signedIn,
  site,
}) => {
  const [first, second] = await signedIn(2);
  const sent = site.holdRequest('/api/auth').reached;
  const outcome = first.evaluate(() => tab.session.login({}).catch((error) => error.code));
  await sent;
  await logout(second);
  expect(await outcome).toBe('session_ended');
});

test('a refused refresh is asked once and ends the session in every tab', async ({
  api,
  signedIn,
}) => {
  const tabs = await signedIn(3);
  await api.revoke();
  await Promise.all(tabs.map((page) => burst(page, 2)));
  await expectAll(
    tabs,
    async (page) => (await eventTypes(page)).filter((type) => type === 'session_ended').length,
    1,
  );
  expect((await api.entries()).filter(({ path }) => path === '/auth/refresh')).toHaveLength(1);
});

test('sessions in different namespaces do not meet', async ({ open, signedIn }) => {
  const [first] = await signedIn(1);
  const apart = await open({ config: { namespace: 'second-app' } });
  expect(await status(apart)).toBe('anonymous');
  await login(apart, 'other');
  expect(await username(await reload(first))).toBe('demo');
});

for (const locks of ['Web Locks', 'no Web Locks']) {
  test.describe(`promise 6, with ${locks}`, () => {
    test.beforeEach(({ site }) => locks === 'Web Locks' || withoutWebLocks(site));

    test('a reload in the middle of a refresh leaves no stuck lock', async ({
      api,
      signedIn,
      site,
    }) => {
      const [page] = await signedIn(1);
      await api.fault({ path: 'refresh', hang: true });
      await beginRefresh(page, site);
      await expect.poll(async () => (await eventTypes(page)).at(-1)).toBe('refresh_started');
      await reload(page);
      await api.expire();
      expect(await burst(page)).toEqual(['ok']);
    });

    test('a waiter takes over when the holder closes', async ({ api, signedIn }) => {
      const [holder, waiter] = await signedIn(2);
      await api.expire();
      await holder.evaluate(() => {
        window.fetch = () => new Promise(() => undefined);
        void tab.session.refresh();
      });
      await expect.poll(() => eventTypes(holder)).toContain('refresh_started');
      const outcome = burst(waiter);
      await expect.poll(() => eventTypes(waiter)).toEqual(['request_queued']);
      await holder.close();
      expect(await outcome).toEqual(['ok']);
      expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
    });

    test('a frozen holder is not robbed: waiters fail, keep the session and can log out', async ({
      api,
      browserName,
      open,
      signedIn,
      site,
    }) => {
      test.skip(browserName !== 'chromium', 'Only the debugger of Chromium can freeze one tab.');
      const [holder] = await signedIn(1);
      const waiter = await open({ config: { timeoutMs: 1500 } });
      await api.expire();
      const release = await holdRefresh(holder, site);
      const devtools = await devtoolsOf(holder);
      await devtools.send('Debugger.enable');
      const paused = new Promise((resolve) => devtools.once('Debugger.paused', resolve));
      await holder.evaluate(() => void setTimeout('debugger', 50));
      await paused;
      release();

      expect(await burst(waiter, 2)).toEqual(['refresh_unavailable', 'refresh_unavailable']);
      expect(await status(await reload(waiter))).toBe('authenticated');
      expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
      await logout(waiter);
      await devtools.send('Debugger.resume');
      await expectAll([holder, waiter], status, 'anonymous');
    });

    test('listeners may call refresh() and logout()', async ({ api, signedIn }) => {
      const [page] = await signedIn(1);
      await page.evaluate(() => {
        let renewals = 0;
        tab.session.events$.subscribe(({ type }) => {
          if (type !== 'refresh_done') return;
          // The logout overtakes the second refresh before its promise has settled.
          void (renewals++ ? tab.session.logout() : tab.session.refresh().catch(() => undefined));
        });
        return tab.session.refresh();
      });
      await expectAll([page], status, 'anonymous');
      expect(await api.counts()).toMatchObject({ refreshes: 2, reuses: 0 });
    });
  });
}
