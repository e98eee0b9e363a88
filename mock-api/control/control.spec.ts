import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { hashPresets } from '../accounts/presets';
import { createApp } from '../app';
import { listen } from '../http/listen';
import { assertError, claimsOf, clientOf, DEMO, idsOf, PASSWORD, startMock } from '../mock.fixture';
import { createServices } from '../services';

const LONG = 600_000;

/** Sends a request that is meant to stay unanswered, and resolves to whether it did. */
function sendAndWatch(api: ReturnType<typeof clientOf>, route: string, sent: object) {
  let answered = false;
  api.call(route, sent).then(
    () => (answered = true),
    () => undefined,
  );
  return () => sleep(100).then(() => !answered);
}

test('expire spares later tokens and refresh tokens; revoke spares nothing', async (t) => {
  const api = await startMock(t);
  const old = await api.login();
  await api.ok('POST /_mock/expire');
  const { accessToken: token } = await api.ok('POST /auth/refresh', { token: old.refreshToken });
  assert.equal(await api.status('GET /todos', { token: old.accessToken }), 401);
  assert.equal(await api.status('GET /todos', { token }), 200);
  await api.ok('POST /_mock/revoke');
  assert.equal(await api.status('GET /todos', { token }), 401);
});

test('settings shape later tokens, and a wrong patch changes nothing', async (t) => {
  const api = await startMock(t);
  const before = await api.ok('GET /_mock/settings');
  for (const json of [{ grace: 1, accessTtl: 0 }, { dialect: 'soap' }, { accessTTL: 5 }]) {
    assertError(await api.call('PATCH /_mock/settings', { json }), 400, 'validation');
  }
  assert.deepEqual(await api.ok('GET /_mock/settings'), before);
  await api.set({ accessTtl: 30, clockOffset: -3600 });
  const { iat, exp } = claimsOf((await api.login()).accessToken);
  assert.equal(exp - iat, 30);
  assert.ok(iat <= Date.now() / 1000 - 3600);
});

test('a status fault answers the next N fitting calls in place of the route', async (t) => {
  const api = await startMock(t);
  const demo = await api.as('demo');
  const headers = { 'Retry-After': 2 };
  await api.fault({
    path: '/todos/1',
    method: 'delete',
    count: 2,
    status: 429,
    body: [1],
    headers,
  });
  assert.equal(await api.status('GET /todos/1', demo), 200);
  for (const route of ['DELETE /todos/1?x=1', 'DELETE /TODOS/1/']) {
    const answer = await api.call(route, demo);
    assert.deepEqual([answer.status, answer.body, answer.headers['retry-after']], [429, [1], '2']);
  }
  assert.equal(await api.status('DELETE /todos/1', demo), 200);

  await api.fault({ path: '/articles', status: 500, count: 9 });
  assertError(await api.call('GET /articles'), 500, 'fault');
  await api.ok('DELETE /_mock/faults');
  assert.equal(await api.status('GET /articles'), 200);
});

test('a fault that makes no sense is refused', async (t) => {
  const api = await startMock(t);
  for (const json of [
    { status: 500 },
    { path: '/todos' },
    { path: 'todos', status: 500 },
    { path: '/todos', status: 99 },
    { path: '/todos', body: {}, delay: 1 },
    { path: '/todos', status: 500, headers: { 'X-Note': 'a\r\nb' } },
    { path: '/todos', status: 500, headers: { 'Content-Type': 'junk' } },
    { path: '/todos', stauts: 500 },
  ]) {
    assertError(await api.call('POST /_mock/faults', { json }), 400, 'validation');
  }
});

test('drop spends the refresh token, and the answer never arrives', async (t) => {
  const api = await startMock(t);
  const { refreshToken: token } = await api.login();
  await api.fault({ path: 'refresh', drop: true });
  await assert.rejects(api.call('POST /auth/refresh', { token }));
  await api.ok('POST /auth/refresh', { token });
  assert.equal((await api.counts()).reuses, 1);
});

for (const [effect, handled] of [
  [{ hold: LONG }, 1],
  [{ delay: LONG }, 0],
  [{ hang: true }, 0],
] as const) {
  test(`${Object.keys(effect)} keeps the answer back, ${handled ? 'after' : 'before'} handling`, async (t) => {
    const api = await startMock(t);
    const { refreshToken: token } = await api.login();
    await api.fault({ path: 'refresh', ...effect });
    const isUnanswered = sendAndWatch(api, 'POST /auth/refresh', { token });
    while ((await api.counts()).refreshes < handled) await sleep(5);
    assert.ok(await isUnanswered());
    assert.equal((await api.counts()).refreshes, handled);
  });
}

test('latency, _delay, delay and hold add up, and then the answer comes', async (t) => {
  const api = await startMock(t, { latency: 30 });
  await api.fault({ path: '/articles', delay: 30, hold: 30 });
  const started = performance.now();
  assert.equal((await api.ok('GET /articles?_delay=30')).length, 4);
  // Timers are accurate to the millisecond only.
  assert.ok(performance.now() - started > 115);
  assertError(await api.call('GET /articles?_delay=1e12'), 400, 'validation', /_delay/);
});

test('the log has one entry a request, without queries, tokens or passwords', async (t) => {
  const lines: string[] = [];
  const api = await startMock(t, { log: (line) => lines.push(line) });
  const demo = await api.as('demo');
  await api.call(`GET /todos?access_token=${demo.token}`, demo);
  await api.call('POST /auth', { json: { username: PASSWORD, password: 'swapped' } });
  const { entries } = await api.ok('GET /_mock/log');
  assert.deepEqual(
    entries.map(({ method, path, status, user }: any) => [method, path, status, user]),
    [
      ['POST', '/auth', 200, 'demo'],
      ['GET', '/todos', 200, 'demo'],
      ['POST', '/auth', 401, undefined],
    ],
  );
  assert.equal(lines.length, 3);
  assert.match(lines[1]!, /^\d\d:\d\d:\d\d GET \/todos 200 \d+ ms \(demo\)$/);
  assert.doesNotMatch(JSON.stringify([entries, lines]), /eyJ|Try-it|swapped/);

  await api.ok('DELETE /_mock/log');
  const cleared = await api.ok('GET /_mock/log');
  assert.deepEqual([cleared.entries, cleared.counts.logins], [[], 0]);
});

test('the log keeps the last 1000 requests', async (t) => {
  const api = await startMock(t);
  for (let i = 0; i < 1005; i++) await api.call(`GET /${i}`);
  const { entries } = await api.ok('GET /_mock/log');
  assert.deepEqual([entries.length, entries[0].path], [1000, '/5']);
});

test('reset goes back to how the server was started', async (t) => {
  const api = await startMock(t, { grace: 0 });
  const admin = await api.as('admin');
  await api.ok('DELETE /users/1', admin);
  await api.set({ dialect: 'cookie', grace: 5 });
  await api.fault({ path: '/auth', status: 500 });
  await api.ok('POST /_mock/reset');

  assert.deepEqual((await api.ok('GET /_mock/log')).entries, []);
  assert.equal((await api.ok('GET /_mock/settings')).grace, 0);
  assert.equal(await api.status('GET /users', admin), 401);
  assert.deepEqual(idsOf(await api.ok('GET /todos', await api.as('demo'))), [1, 2, 3]);
});

test('/_mock is off in a server that is set up for a host beyond loopback', async (t) => {
  // The test itself stays on loopback.
  const services = createServices({}, { presets: await hashPresets(), notify: assert.fail });
  const app = createApp(services, {}, { host: '0.0.0.0', stopped: t.signal });
  const { port, serve, close } = await listen('127.0.0.1', 0);
  serve(app);
  t.after(close);
  const api = clientOf(port);
  assertError(await api.call('POST /_mock/reset'), 404, 'not_found', /beyond loopback/);
  assert.equal(await api.status('GET /_MOCK/log'), 404);
  await api.ok('GET /auth/dialect');
  await api.ok('POST /auth', { json: DEMO });
});
