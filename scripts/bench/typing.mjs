// How often someone who is typing has to wait for a refresh.
import { inBrowser } from './browser.mjs';
import { report } from './report.mjs';

await inBrowser(async (page) => {
  const results = await page.evaluate(() => globalThis.bench.typing());
  report(
    'Requests that waited',
    results.map(({ name, requests, waited, refreshesPerLife }) => ({
      what: name,
      measured:
        `${((100 * waited) / requests).toFixed()}% (${waited} of ${requests}), ` +
        `${refreshesPerLife.toFixed(1)} refreshes in a token's life`,
      ...(name === 'withKeepAlive()' && { target: 'none', met: waited === 0 }),
    })),
  );
});
