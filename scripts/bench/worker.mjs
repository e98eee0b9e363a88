// What withRefreshWorker() adds to a refresh.
import { inBrowser } from './browser.mjs';
import { median, report } from './report.mjs';

const ROUNDS = 15;
const MOST_ADDED_MS = 50;
/** For the tidying that follows a refresh. */
const SETTLE_MS = 60;

await inBrowser(async (page) => {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('ServiceWorker.enable');
  await page.evaluate(() => globalThis.bench.settleWorker());

  async function time(/** @type {'page' | 'worker'} */ caller) {
    await page.waitForTimeout(SETTLE_MS);
    return page.evaluate((name) => globalThis.bench.refreshBy(name), caller);
  }
  /** @type {Record<'without' | 'running' | 'stopped', number[]>} */
  const times = { without: [], running: [], stopped: [] };
  for (let round = 0; round < ROUNDS; round++) {
    times.running.push(await time('worker'));
    times.without.push(await time('page'));
    // Browsers stop a worker that is idle, so most refreshes find it so.
    await devtools.send('ServiceWorker.stopAllWorkers');
    times.stopped.push(await time('worker'));
  }

  const without = median(times.without);
  function row(/** @type {string} */ what, /** @type {number} */ ms) {
    const added = ms - without;
    return {
      what,
      measured: `${ms.toFixed(1)} ms, ${added.toFixed(1)} more`,
      target: `at most ${MOST_ADDED_MS} more`,
      met: added <= MOST_ADDED_MS,
    };
  }
  report('One refresh', [
    { what: 'Without the worker', measured: `${without.toFixed(1)} ms` },
    row('With the worker running', median(times.running)),
    row('With the worker stopped by the browser', median(times.stopped)),
  ]);
});
