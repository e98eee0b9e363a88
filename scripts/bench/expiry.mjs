// How long a burst of requests waits when its token has expired.
import { inBrowser } from './browser.mjs';
import { median, ratioRow, report } from './report.mjs';

const ROUNDS = 5;
const OURS = 'ngx-jwt-session';

await inBrowser(async (page) => {
  const devtools = await page.context().newCDPSession(page);
  for (const rate of [1, 4]) {
    /** @type {Awaited<ReturnType<typeof bench.atExpiry>>} */
    const results = [];
    for (let round = 0; round < ROUNDS; round++) {
      // A new page each time: in a real one, the refresh's code is cold when it is needed.
      await page.reload();
      await devtools.send('Emulation.setCPUThrottlingRate', { rate });
      results.push(...(await page.evaluate((n) => globalThis.bench.atExpiry(n), round)));
      await devtools.send('Emulation.setCPUThrottlingRate', { rate: 1 });
    }

    const roundsOf = (/** @type {string} */ name) => results.filter((r) => r.name === name);
    const timesOf = (/** @type {string} */ name) => roundsOf(name).map(({ ms }) => ms);
    const rows = [...new Set(results.map(({ name }) => name))].map((name) => {
      const calls = Math.max(...roundsOf(name).map((r) => r.calls));
      const trips = Math.max(...roundsOf(name).map((r) => r.roundTrips));
      const measured = `${calls} calls, ${trips} round trips, ${median(timesOf(name)).toFixed()} ms`;
      const aim = { target: '51 calls, 2 round trips', met: calls === 51 && trips === 2 };
      return { what: name, measured, ...(name === OURS && aim) };
    });
    const network = timesOf('Two round trips, no interceptor');
    report(rate === 1 ? '50 requests at expiry' : 'With the CPU four times slower', [
      ...rows,
      ratioRow('Against the two round trips', timesOf(OURS), network, rate === 1 ? 1.1 : undefined),
      ratioRow('Against ngx-auth', timesOf(OURS), timesOf('ngx-auth'), 1),
    ]);
  }
});
