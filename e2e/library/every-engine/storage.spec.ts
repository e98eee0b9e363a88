import { readFileSync } from 'node:fs';
import {
  allOk,
  burst,
  burstTogether,
  expect,
  expectAll,
  harnessPath,
  login,
  logout,
  reload,
  started,
  status,
  test,
  username,
  withoutWebLocks,
} from '../engines/engines.fixture';

const degradations = (page) =>
  page.evaluate(() =>
    tab.events.flatMap((event) => (event.type === 'storage_degraded' ? event.reason : [])),
  );

const FAULTS = {
  blocked: () => {
    for (const name of ['indexedDB', 'localStorage']) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException('Denied', 'SecurityError');
        },
      });
    }
  },
  full: () => {
    IDBObjectStore.prototype.put = Storage.prototype.setItem = () => {
      throw new DOMException('Full', 'QuotaExceededError');
    };
  },
};

for (const storage of ['indexedDbStorage', 'browserLocalStorage']) {
  for (const [name, fault] of Object.entries(FAULTS)) {
    test(`promise 8: with ${storage} ${name}, tabs work from memory and refresh once`, async ({
      api,
      signedIn,
      site,
    }) => {
      site.addInitScript(fault);
      const tabs = await signedIn(3, { storage });
      await api.expire();
      expect(await burstTogether(tabs, 2)).toEqual(allOk(6));
      expect(await api.counts()).toMatchObject({ refreshes: 1, reuses: 0 });
      expect(await degradations(tabs[0])).toEqual(['failed']);
      await logout(tabs[1]);
      await expectAll(tabs, status, 'anonymous');
    });
  }
}

test('promise 8: a localStorage that is really full', async ({ open }) => {
  const page = await open({ storage: 'browserLocalStorage' });
  await page.evaluate(() => {
    for (let size = 2 ** 22, n = 0; size >= 1;) {
      try {
        localStorage.setItem(`${n++}`, 'x'.repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await login(page);
  expect(await burst(page)).toEqual(['ok']);
  expect(await degradations(page)).toEqual(['failed']);
});

test('promise 8: a hanging IndexedDB, and no Web Locks either', async ({ api, signedIn, site }) => {
  withoutWebLocks(site);
  site.addInitScript(() => (IDBFactory.prototype.open = () => ({}) as never));
  const [page] = await signedIn(1);
  await api.expire();
  expect(await burst(page, 2)).toEqual(allOk(2));
  expect(await degradations(page)).toEqual(['timeout']);
});

test('promise 8: a record too large for a cookie stays in memory, and leaves no older one', async ({
  browserName,
  signedIn,
}) => {
  test.skip(browserName === 'webkit', 'WebKitGTK stores a cookie of this size.');
  const [page] = await signedIn(1, { storage: 'cookieStorage' });
  await page.evaluate(() => tab.session.start({ accessToken: 'x'.repeat(5000) }));
  expect([await status(page), await degradations(page)]).toEqual(['authenticated', ['failed']]);
  expect(await status(await reload(page))).toBe('anonymous');
});

test('promise 8: a damaged record starts signed out, and the next login replaces it', async ({
  signedIn,
}) => {
  const [page] = await signedIn(1, { storage: 'browserLocalStorage' });
  await page.evaluate(() => localStorage.setItem('ngx-jwt-session', '{"v":1,"login":'));
  expect(await status(await reload(page))).toBe('anonymous');
  await login(page);
  expect(await status(await reload(page))).toBe('authenticated');
});

test('memoryStorage keeps a login to its page', async ({ open, signedIn }) => {
  const [page] = await signedIn(1, { storage: 'memoryStorage' });
  expect(await status(await open({ storage: 'memoryStorage' }))).toBe('anonymous');
  expect(await page.evaluate(() => indexedDB.databases())).toEqual([]);
  expect(await status(await reload(page))).toBe('anonymous');
});

test.describe('the committed version-1 record', () => {
  const text = readFileSync(new URL('../record-v1.json', import.meta.url), 'utf8');
  const stored = JSON.parse(text);
  const places = {
    indexedDbStorage: (value) =>
      new Promise((saved) => {
        const opening = indexedDB.open('ngx-jwt-session', 1);
        opening.onupgradeneeded = () =>
          opening.result.createObjectStore('records').put(value, 'ngx-jwt-session');
        opening.onsuccess = () => saved(opening.result.close());
      }),
    browserLocalStorage: (value) => localStorage.setItem('ngx-jwt-session', value),
    browserSessionStorage: (value) => sessionStorage.setItem('ngx-jwt-session', value),
    cookieStorage: (value) =>
      void (document.cookie = `ngx-jwt-session=${encodeURIComponent(value)}`),
  };

  for (const [storage, put] of Object.entries(places)) {
    test(`opens whole from ${storage}`, async ({ profile, site }) => {
      const page = await profile.newTab(`${site.url}/blank.html`);
      await page.evaluate(put, text);
      await page.goto(site.url + harnessPath({ storage }));
      expect(await username(await started(page))).toBe('demo');
      expect(await page.evaluate(() => [tab.session.loginId(), tab.session.expiresAt()])).toEqual([
        stored.login,
        stored.receivedAt + stored.lifeMs,
      ]);
      await burst(page);
      const refresh = site.calls.find(({ path }) => path === '/api/auth/refresh');
      expect(refresh?.headers.authorization).toBe(`Bearer ${stored.refreshToken}`);
    });
  }
});
