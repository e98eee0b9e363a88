import { browserFlags } from '../../../scripts/find-browser.mjs';
import { expect, logout, test } from '../engines/engines.fixture';

test.use({
  launchOptions: {
    executablePath: process.env['CHROME_BIN'],
    // The headless shell has no such cache unless it is asked.
    args: [...browserFlags, '--enable-bfcache'],
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  },
});

test('promise 6: a page restored from the back/forward cache learns of a logout', async ({
  signedIn,
  site,
}) => {
  // A message would evict the page from the cache, and it would simply load again.
  site.addInitScript(() => Reflect.deleteProperty(window, 'BroadcastChannel'));
  const [cached, other] = await signedIn(2);
  // Playwright loses track of a restored page, so the page reports through localStorage.
  await cached.evaluate(() =>
    addEventListener('pageshow', ({ persisted }) =>
      setInterval(() => localStorage.setItem('seen', `${persisted},${tab.session.status()}`), 20),
    ),
  );
  await cached.goto(`${site.url}/blank.html`);
  await logout(other);

  await cached.evaluate(() => void setTimeout(() => history.back()));
  await expect
    .poll(() => other.evaluate(() => localStorage.getItem('seen')))
    .toBe('true,anonymous');
});
