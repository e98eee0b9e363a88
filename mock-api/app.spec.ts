import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { assertError, DEMO, scratchDir, scratchFile, startMock } from './mock.fixture';

test('the url works until close', async (t) => {
  const api = await startMock(t);
  assert.equal(api.url, `http://localhost:${api.port}`);
  assert.equal((await fetch(`${api.url}/articles`)).status, 200);
  await api.close();
  await assert.rejects(fetch(`${api.url}/articles`));
});

test('a wrong option is refused by name', async (t) => {
  const twins = ['a', 'A'].map((username) => ({ username, password: 'x' }));
  for (const [options, message] of [
    [{ accessTtl: '15m' }, /accessTtl must be a whole number/],
    [{ dialekt: 'body' }, /dialekt is not known/],
    [{ allowOrigins: ['*'] }, /allowOrigins must be origins/],
    [{ accounts: twins }, /account 2: username a is used twice/],
    [{ rules: { todos: { read: 'everyone' } } }, /rule for todos: read must be/],
    [{ rules: { todo: {} } }, /rule for "todo", but the collections are: todos, articles/],
    [{ appDir: scratchDir(t) }, /no index\.html/],
  ] as [any, RegExp][]) {
    await assert.rejects(startMock(t, options), message);
  }
});

test('a bad body gets a 4xx that names the cause and does not quote it', async (t) => {
  const api = await startMock(t);
  const asCurlSendsIt = { 'Content-Type': 'application/x-www-form-urlencoded' };
  const big = JSON.stringify({ ...DEMO, padding: 'x'.repeat(10 * 1024 * 1024) });
  for (const [sent, status, error] of [
    [{ raw: '{"password": Try-it-out-1}' }, 400, 'malformed_json'],
    [{ raw: '[]' }, 400, 'bad_body'],
    [{ raw: 'null' }, 400, 'bad_body'],
    [{ raw: `{"a":${'['.repeat(9999)}${']'.repeat(9999)}}` }, 400, 'bad_body'],
    [{ raw: '{}', headers: { 'Content-Encoding': 'gzip' } }, 400, 'bad_body'],
    [{ json: { username: { $ne: '' }, password: 1 } }, 400, 'validation'],
    [{}, 400, 'validation'],
    [{ raw: big }, 413, 'too_large'],
    [{ raw: big, headers: { 'Transfer-Encoding': 'chunked' } }, 413, 'too_large'],
    [{ raw: gzipSync(big), headers: { 'Content-Encoding': 'gzip' } }, 413, 'too_large'],
    [{ json: DEMO, headers: { 'Content-Type': 'text/plain' } }, 415, 'unsupported_type'],
    [{ json: DEMO, headers: asCurlSendsIt }, 415, 'unsupported_type'],
  ] as const) {
    const answer = await api.call('POST /auth', sent);
    assertError(answer, status, error);
    assert.doesNotMatch(answer.text, /Try-it|node_modules/);
  }
  assertError(await api.call('GET /articles/%E0%A4'), 400, 'bad_url');
});

test('loopback origins get CORS headers, on errors and preflights too', async (t) => {
  const api = await startMock(t);
  for (const Origin of ['http://localhost:4200', 'http://app.site.localhost', 'http://[::1]:1']) {
    const { status, headers } = await api.call('GET /todos', { headers: { Origin } });
    assert.equal(status, 401);
    assert.equal(headers['access-control-allow-origin'], Origin);
    assert.equal(headers['access-control-allow-credentials'], 'true');
    assert.equal(headers['cache-control'], 'no-store');
  }
  const Origin = 'http://127.0.0.1:4200';
  const paged = await api.call('GET /articles?_page=1', { headers: { Origin } });
  assert.match(paged.headers['access-control-expose-headers'], /Access-Token.*X-Total-Count, Link/);
  const preflight = await api.call('OPTIONS /todos', {
    headers: { Origin, 'Access-Control-Request-Headers': 'authorization,x-xsrf-token' },
  });
  assert.equal(preflight.status, 204);
  assert.equal(preflight.headers['access-control-allow-headers'], 'authorization,x-xsrf-token');
});

test('a foreign Host or Origin is refused unless it is allowed', async (t) => {
  const api = await startMock(t, { allowOrigins: ['http://app.test:4200/'] });
  const reset = (headers: Record<string, string>) => api.call('POST /_mock/reset', { headers });
  for (const Origin of ['http://site.test', 'http://localhost.test', 'http://app.test', 'null']) {
    const answer = await reset({ Origin });
    assertError(answer, 403, 'foreign_origin', /--allow-origin/);
    assert.equal(answer.headers['access-control-allow-origin'], undefined);
  }
  for (const Host of ['site.test', '127.0.0.1.test:80', 'notlocalhost']) {
    assertError(await reset({ Host, Origin: `http://${Host}` }), 403, 'foreign_host');
  }
  assert.equal((await reset({ Origin: 'http://app.test:4200' })).status, 204);
  assert.equal((await reset({ Host: 'app.test:1', Origin: 'http://app.test:1' })).status, 204);
});

test('with appDir, the app is at / under a strict policy and the API at /api', async (t) => {
  const appDir = dirname(scratchFile(t, '<h1>App</h1>', 'index.html'));
  writeFileSync(join(appDir, 'main.js'), 'start()');
  const api = await startMock(t, { appDir });
  for (const route of ['GET /', 'GET /inside/todos?page=2', 'GET /articles']) {
    const { text, headers } = await api.call(route);
    assert.equal(text, '<h1>App</h1>');
    assert.match(headers['content-security-policy'], /script-src 'self';/);
  }
  assert.equal((await api.call('GET /main.js')).text, 'start()');
  assert.equal(await api.status('GET /missing.js'), 404);
  assert.equal(await api.status('GET /api/missing'), 401);

  await api.ok('POST /api/_mock/faults', { json: { path: '/articles', status: 503 } });
  assert.equal(await api.status('GET /api/articles'), 503);
  const { headers } = await api.call('GET /api/articles?_page=1&_limit=1');
  assert.match(headers['link'], /\/api\/articles\?_page=2&_limit=1>; rel="next"/);
  assert.equal((await api.ok('GET /api/_mock/log')).entries.at(-1).path, '/articles');
});

test("an app's own scheme can be allowed, and no other scheme with it", async (t) => {
  const api = await startMock(t, { allowOrigins: ['capacitor://localhost'] });
  const from = (Origin: string) => api.call('GET /articles', { headers: { Origin } });
  const { headers } = await from('capacitor://localhost');
  assert.equal(headers['access-control-allow-origin'], 'capacitor://localhost');
  for (const origin of ['ionic://localhost', 'capacitor://other', 'null']) {
    assertError(await from(origin), 403, 'foreign_origin');
  }
});
