import type { BrowserContext, Page } from '@playwright/test';
import {
  allOk,
  burst,
  eventTypes,
  expect,
  expectAll,
  harnessPath,
  started,
  status,
  test,
} from './harness/tabs.fixture';
import { PASSWORD } from '../mock.fixture';

const MINUTE = 60_000;
const START = Date.UTC(2030, 0, 1);

// The mock's tokens live for 15 minutes. The date stands still between these steps.
const at = (context: BrowserContext, minutes: number) =>
  context.clock.setFixedTime(START + minutes * MINUTE);
const expiresAt = (page: Page) => page.evaluate(() => tab.session.expiresAt());
const typeIn = (pages: Page[]) => Promise.all(pages.map((page) => page.keyboard.press('a')));

test.describe('withKeepAlive', () => {
  test.beforeEach(({ context }) =>
    context.addInitScript(() => {
      globalThis.moreFeatures = ({ withKeepAlive }) => [withKeepAlive()];
    }),
  );

  test('makes one refresh in each life for three busy tabs, and no request waits', async ({
    api,
    context,
    signedIn,
  }) => {
    await at(context, 0);
    const tabs = await signedIn(3);
    for (const minutes of [12, 24, 36]) {
      await at(context, minutes);
      await typeIn(tabs);
      await expectAll(tabs, expiresAt, START + (minutes + 15) * MINUTE);
    }
    expect(await burst(tabs[1])).toEqual(allOk(1));
    expect(await eventTypes(tabs[1])).not.toContain('request_queued');
    expect(await api.counts()).toMatchObject({ refreshes: 3 });
  });

  test('signs every tab out when the login has died, without a request', async ({
    api,
    context,
    signedIn,
  }) => {
    await at(context, 0);
    const tabs = await signedIn(2);
    await api.revoke();
    await at(context, 12);
    await typeIn([tabs[0]]);
    await expectAll(tabs, status, 'anonymous');
  });
});

test('with zone.js, an app that keeps its token alive and retries its user becomes stable', async ({
  api,
  page,
}) => {
  await page.addInitScript(() => {
    globalThis.moreFeatures = ({ withKeepAlive, withUser, AuthUser }) => {
      globalThis.authUser = () => tab.app.injector.get(AuthUser);
      return [withKeepAlive(), withUser({ load: (http) => http.get('/api/no-such-route') })];
    };
  });
  await page.goto(api.url + harnessPath({}, 'zone.html'));
  await started(page);
  await page.evaluate(
    (password) => tab.inAngular(() => tab.session.login({ username: 'demo', password })),
    PASSWORD,
  );
  await expectAll([page], () => page.evaluate(() => authUser().status()), 'error');
  await page.evaluate(() => tab.app.whenStable());
  // It was stable between two tries, and not only after the last.
  expect((await api.answers('GET', '/no-such-route')).length).toBeLessThan(8);
});
