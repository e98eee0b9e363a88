import { setTimeout as sleep } from 'node:timers/promises';
import { burst, eventTypes, expect, reload, test, type Tab } from './engines/engines.fixture';
import { callsTo, obstacles, REFRESH, WITH_WORKER } from './harness/worker-steps';

// `npm run soak` is the long version.
const ROUNDS = process.env['npm_lifecycle_event'] === 'soak' ? 200 : 10;
const MOST_TABS = 4;
const SEED = Number(process.env['SOAK_SEED'] ?? 20_261_221);

/** Whole numbers below a limit, the same in every run. */
function dice(seed: number) {
  return (limit: number) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
}

const isRefreshing = async (page: Tab) =>
  (await eventTypes(page)).findLast((type) => type.startsWith('refresh_')) === 'refresh_started';

for (const storage of ['indexedDbStorage', 'browserLocalStorage']) {
  test(`soak: ${ROUNDS} reloads and closes, strict rotation, ${storage}`, async ({
    api,
    open,
    signedIn,
    site,
  }) => {
    test.setTimeout(60_000 + ROUNDS * 5000);
    const roll = dice(SEED);
    const setup = { ...WITH_WORKER, storage };
    const tabs = await signedIn(1, setup);
    const done = { reloads: 0, closes: 0, beforeTheAnswer: 0 };
    const faults = { failed: 0, logouts: 0, fallbacks: 0 };

    for (let round = 0; round < ROUNDS; round++) {
      const count = 1 + roll(MOST_TABS);
      while (tabs.length < count) tabs.push(await open(setup));
      await Promise.all(tabs.splice(count).map((page) => page.close()));
      await api.expire();
      const answer = site.holdAnswer(REFRESH);
      const [victim] = tabs.splice(roll(tabs.length), 1);
      await victim.evaluate(() => void tab.burst(1));
      await answer.reached;
      const waiting = Promise.all(tabs.map((page) => burst(page)));

      // The page goes before the answer is sent, or at some point of its way into the store.
      const isEarly = roll(2) === 0;
      if (isEarly) {
        if (await isRefreshing(victim)) done.beforeTheAnswer++;
      } else {
        void sleep(roll(30)).then(answer.release);
        await sleep(roll(30));
      }
      const closes = roll(2) === 0;
      await (closes ? victim.close() : reload(victim));
      done[closes ? 'closes' : 'reloads']++;
      answer.release();

      tabs.push(closes ? await open(setup) : victim);
      const outcomes = [await waiting, await burst(tabs.at(-1)!)].flat(2);
      faults.failed += outcomes.filter((outcome) => outcome !== 'ok').length;
      for (const page of tabs) {
        if ((await eventTypes(page)).includes('session_ended')) faults.logouts++;
        faults.fallbacks += (await obstacles(page)).length;
      }
      if (faults.logouts) break;
    }

    const { reuses } = await api.counts();
    const result = { refreshes: callsTo(site, REFRESH).length, reuses, ...faults };
    console.log(storage, JSON.stringify({ ...done, ...result }));
    expect(result).toEqual({ refreshes: ROUNDS, reuses: 0, failed: 0, logouts: 0, fallbacks: 0 });
    expect(done.beforeTheAnswer).toBeGreaterThan(ROUNDS / 5);
  });
}
