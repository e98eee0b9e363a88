import type { RequestHandler } from 'express';
import {
  burst,
  expect,
  harnessPath,
  login,
  started,
  status,
  test,
} from '../engines/engines.fixture';
import type { Site } from '../engines/site';
import {
  abandonRefresh,
  callsTo,
  obstacles,
  REFRESH,
  removeWorker,
  WITH_WORKER,
  WORKER_FILE,
} from '../harness/worker-steps';

const script =
  (source: string): RequestHandler =>
  (_, res) =>
    res.type('js').send(source);

const policy =
  (directive: string): RequestHandler =>
  (_, res, next) => {
    res.set('Content-Security-Policy', directive);
    next();
  };

const missing: RequestHandler = (_, res) => res.sendStatus(404);

/** What can be in the way, and the reason that the event gives. */
const CASES: Record<string, [arrange: (site: Site) => void, reason: string]> = {
  'a missing file': [(site) => site.route(WORKER_FILE, missing), 'not_registered'],
  "the app's index.html in place of the file": [
    (site) => site.route(WORKER_FILE, (_, res) => res.send('<!doctype html>')),
    'not_registered',
  ],
  "the page's Content-Security-Policy": [
    (site) => site.route('/index.html', policy("worker-src 'none'")),
    'not_registered',
  ],
  "the worker's Content-Security-Policy": [
    (site) => site.route(WORKER_FILE, policy("connect-src 'none'")),
    'call_forbidden',
  ],
  'a blocked registration': [
    (site) =>
      site.addInitScript(() => {
        ServiceWorkerContainer.prototype.register = () =>
          Promise.reject(new DOMException('Denied', 'SecurityError'));
      }),
    'not_registered',
  ],
  'a file that never arrives': [(site) => site.route(WORKER_FILE, () => undefined), 'no_answer'],
  'a worker that never replies': [(site) => site.route(WORKER_FILE, script('')), 'no_answer'],
  'a worker of another protocol': [
    (site) =>
      site.route(
        WORKER_FILE,
        script(`onmessage = ({ ports }) => ports[0].postMessage({ type: 'unsupported' })`),
      ),
    'incompatible',
  ],
};

for (const [name, [arrange, reason]] of Object.entries(CASES)) {
  test(`the page refreshes by itself, once, with ${name}`, async ({ api, signedIn, site }) => {
    arrange(site);
    const [page] = await signedIn(1, WITH_WORKER);
    await api.expire();
    expect(await burst(page)).toEqual(['ok']);
    expect(await obstacles(page)).toEqual([reason]);
    expect(callsTo(site, REFRESH)).toHaveLength(1);
  });
}

test('the page refreshes by itself on plain http', async ({ api, engine, profile, site }) => {
  const url = `http://${engine.insecureHost}:${site.port}${harnessPath(WITH_WORKER)}`;
  const page = await started(await profile.newTab(url));
  await login(page);
  await api.expire();
  expect([await burst(page), await obstacles(page)]).toEqual([['ok'], ['unsupported']]);
});

test('a token that the worker has sent waits for the worker to be back', async ({
  api,
  signedIn,
  site,
}) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await api.expire();
  await abandonRefresh(page, site);
  await removeWorker(page);
  let isMissing = true;
  site.route(WORKER_FILE, (req, res, next) => (isMissing ? missing(req, res, next) : next()));
  await page.goto(site.url + harnessPath(WITH_WORKER));
  expect(await burst(await started(page))).toEqual(['refresh_unavailable']);
  expect(await status(page)).toBe('authenticated');

  isMissing = false;
  await page.evaluate(() => tab.session.refresh());
  expect(await burst(page)).toEqual(['ok']);
  expect(callsTo(site, REFRESH)).toHaveLength(1);
});

test('an installed worker serves while its file is out of reach', async ({
  api,
  signedIn,
  site,
}) => {
  const [page] = await signedIn(1, WITH_WORKER);
  await api.expire();
  await abandonRefresh(page, site);
  site.route(WORKER_FILE, missing);
  await page.goto(site.url + harnessPath(WITH_WORKER));
  expect([await burst(await started(page)), await obstacles(page)]).toEqual([['ok'], []]);
  expect(callsTo(site, REFRESH)).toHaveLength(1);
});

test("a redirect that the worker's policy stops is not taken for a call that never left", async ({
  signedIn,
  site,
}) => {
  site.route(WORKER_FILE, policy("connect-src 'self'"));
  site.route(REFRESH, (_, res) => res.redirect(303, site.elsewhere));
  const [page] = await signedIn(1, WITH_WORKER);
  const outcome = await page.evaluate(() => tab.session.refresh().catch(({ code }) => code));
  expect([outcome, await obstacles(page)]).toEqual(['refresh_unavailable', []]);
});
