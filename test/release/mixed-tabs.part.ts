import { expect, type Page, type Route } from '@playwright/test';
import assert from 'node:assert/strict';
import { describe, test, type TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { visitor, type Version } from './browser.fixture';
import { PASSWORD } from './mock.fixture';
import { NEEDS_RELEASE, RELEASE, TODAY } from './release.fixture';

const LOG_IN = `tab.session.login({ username: 'demo', password: '${PASSWORD}' })`;

async function twoTabs(t: TestContext, today: Version, store: string, webLocks = true) {
  const { api, context, open } = await visitor(t);
  if (!webLocks) await context.addInitScript('delete Navigator.prototype.locks');
  const tabs = [await open('tab', { root: RELEASE }), await open('tab', today)];
  for (const tab of tabs) await tab.evaluate(`start('${store}', 'bearerBackend')`);

  const allAre = (status: string, timeout = 10_000) =>
    expect
      .poll(() => Promise.all(tabs.map((tab) => tab.evaluate('tab.session.status()'))), { timeout })
      .toEqual([status, status]);

  /** `second` meets the expired token while the refresh of `first` is out. */
  async function shareRefresh(first: Page, second: Page, patienceMs = 300) {
    await first.evaluate(LOG_IN);
    await allAre('authenticated');
    await api('DELETE /_mock/log');
    await api('POST /_mock/expire');

    const held = Promise.withResolvers<Route>();
    await first.route('**/auth/refresh*', held.resolve, { times: 1 });
    const answers = [first.evaluate('tab.request()')];
    const refresh = await held.promise;
    const queued = second.evaluate('tab.queued()');
    answers.push(second.evaluate('tab.request()'));
    await queued;
    // A tab that takes no notice of the other's lock has this long to give itself away.
    await Promise.race([answers[1], sleep(patienceMs)]);
    await refresh.continue();

    const results = await Promise.all(answers);
    const { refreshes, reuses } = (await api('GET /_mock/log')).body.counts;
    assert.deepEqual(
      { results, refreshes, reuses },
      { results: ['ok', 'ok'], refreshes: 1, reuses: 0 },
      'The tabs have not shared one refresh.',
    );
  }

  async function shareLogout(tab: Page, timeout?: number) {
    await tab.evaluate('tab.session.logout()');
    await allAre('anonymous', timeout);
    await expect.poll(async () => (await api('GET /_mock/log')).body.counts.logouts).toBe(1);
  }

  return { tabs, allAre, shareRefresh, shareLogout };
}

describe("a tab of the release and a tab of today's code", () => {
  for (const store of ['indexedDbStorage', 'browserLocalStorage']) {
    for (const webLocks of [true, false]) {
      const where = `${store}, ${webLocks ? 'with' : 'without'} Web Locks`;
      test(`share one refresh and one logout: ${where}`, NEEDS_RELEASE, async (t) => {
        const { tabs, shareRefresh, shareLogout } = await twoTabs(
          t,
          { root: TODAY },
          store,
          webLocks,
        );
        for (const [first, second] of [tabs, tabs.toReversed()]) {
          await shareRefresh(first, second);
          await shareLogout(second);
        }
      });
    }
  }

  test('sabotage: a lock under another name is noticed', NEEDS_RELEASE, async (t) => {
    const sabotage = `const request = navigator.locks.request.bind(navigator.locks);
      navigator.locks.request = (name, ...rest) => request(name + '!', ...rest);`;
    const { tabs, shareRefresh } = await twoTabs(t, { root: TODAY, sabotage }, 'indexedDbStorage');
    await assert.rejects(shareRefresh(tabs[0], tabs[1], 5000), /have not shared one refresh/);
  });

  test(
    'sabotage: a logout that is kept from the other tab is noticed',
    NEEDS_RELEASE,
    async (t) => {
      const sabotage = `BroadcastChannel.prototype.postMessage = () => {};`;
      const { tabs, allAre, shareLogout } = await twoTabs(
        t,
        { root: TODAY, sabotage },
        'indexedDbStorage',
      );
      await tabs[0].evaluate(LOG_IN);
      await allAre('authenticated');
      await assert.rejects(shareLogout(tabs[1], 500), /authenticated/);
    },
  );
});
