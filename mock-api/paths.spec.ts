import assert from 'node:assert/strict';
import { linkSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { assertError, DEMO, idsOf, PASSWORD, scratchFile, startMock } from './mock.fixture';

const PATHS = {
  prefix: '/api/v1/',
  loginPath: '/Sessions',
  refreshPath: 'sessions/renew',
  logoutPath: '/api/v1/bye',
  signUpPath: '/register',
};

test("the API is at a backend's own paths", async (t) => {
  const api = await startMock(t, PATHS);
  const json = { email: 'ann@x.test', password: PASSWORD };
  await api.ok('POST /api/v1/register', { json });
  const { refreshToken } = await api.ok('POST /api/v1/sessions', { json });
  await api.fault({ path: 'refresh', status: 503 });
  assert.equal(await api.status('POST /api/v1/sessions/renew', { token: refreshToken }), 503);
  const { accessToken: token } = await api.ok('POST /api/v1/sessions/renew', {
    token: refreshToken,
  });
  const made = await api.call('POST /api/v1/todos', { token, json: { title: 'Mine' } });
  assert.equal(made.headers['location'], '/api/v1/todos/7');
  await api.ok('POST /api/v1/bye', { token });
  assert.equal(await api.status('GET /api/v1/todos', { token }), 401);
  assertError(await api.call('GET /articles'), 404, 'not_found', /under \/api\/v1/);
  assertError(
    await api.call('POST /api/v1/auth', { json }),
    404,
    'not_found',
    /It has POST \/sessions,/,
  );
  await api.ok('GET /api/v1/_mock/log');
});

test('the chosen paths hold in every dialect', async (t) => {
  const api = await startMock(t, PATHS);
  for (const dialect of ['body', 'header', 'cookie', 'refresh-cookie', 'sliding', 'oauth2']) {
    await api.set({ dialect });
    await api.ok('DELETE /_mock/log');
    await api.ok('POST /api/v1/sessions', { form: { ...DEMO, grant_type: 'password' } });
    await api.call('POST /api/v1/sessions/renew', {
      form: { grant_type: 'refresh_token', refresh_token: 'x' },
    });
    await api.ok('POST /api/v1/bye', { token: 'x', form: { token: 'x' } });
    const { logins, refusals } = await api.counts();
    assert.deepEqual([logins, refusals], [1, dialect === 'sliding' ? 0 : 1], dialect);
  }
});

test('two routes cannot share a path', async (t) => {
  await assert.rejects(
    startMock(t, { loginPath: '/auth/Refresh' }),
    /both the login and the refresh/,
  );
  await assert.rejects(startMock(t, { prefix: '/:id' }), /prefix must be a path/);
});

test('rules judge where a rewrite leads, and an edit of the routes counts at once', async (t) => {
  const routes = scratchFile(t, {
    '/v2/*': '/$1',
    '/articles/mine': '/todos',
    '/by/:user': '/articles?userId=:user',
    '/auth': '/articles',
  });
  const api = await startMock(t, { routes });
  const { accessToken: token } = await api.ok('POST /v2/auth', { json: DEMO });
  await api.login();
  assert.equal(await api.status('GET /articles/mine'), 401);
  assert.deepEqual(idsOf(await api.ok('GET /articles/mine', { token })), [1, 2, 3]);
  assert.deepEqual(idsOf(await api.ok('GET /by/2')), [2, 4]);
  for (const path of ['/v2/articles', '/articles']) {
    await api.ok('POST /v2/_mock/faults', { json: { path, status: 503 } });
    assert.equal(await api.status('GET /v2/articles'), 503);
  }
  writeFileSync(routes, '{ "/news": "/articles" }');
  await api.ok('GET /news');
});

test('a wrong route is refused at the start', async (t) => {
  for (const [routes, message] of [
    [{ '/a': '/b/:id' }, /"\/a" has no :id/],
    [{ users: 600 }, /json-server-auth.*--rules/],
    [{ '/posts*': '/640/posts$1' }, /json-server-auth/],
    [{ '/a': null }, /must lead to a path/],
    [{ '/:a([)': '/b' }, /not a valid pattern/],
  ] as [any, RegExp][]) {
    await assert.rejects(startMock(t, { routes }), message);
  }
});

test(
  'a static folder serves its files, and never the database or the data folder',
  { skip: process.platform === 'win32' },
  async (t) => {
    const dbFile = scratchFile(t, { images: [{ id: 1, note: 'private' }] });
    const root = dirname(dbFile);
    mkdirSync(join(root, 'images'));
    for (const name of ['index.html', 'images/ชา 1.png', 'images/index.html'])
      writeFileSync(join(root, name), name);
    for (const name of ['.env', 'db.json.bak', 'db.json.1.tmp', '#db.json#'])
      writeFileSync(join(root, name), 'private');
    symlinkSync(dbFile, join(root, 'soft.txt'));
    linkSync(dbFile, join(root, 'hard.txt'));
    symlinkSync(join(root, 'data'), join(root, 'shortcut'));
    const api = await startMock(t, {
      dbFile,
      dataDir: join(root, 'data'),
      staticDirs: [join(root, 'images'), root],
    });

    assert.equal((await api.call('GET /')).text, 'images/index.html');
    assert.equal((await api.call(`GET ${encodeURI('/images/ชา 1.png')}`)).text, 'images/ชา 1.png');
    for (const path of [
      'db.json',
      'db%2Ejson',
      '/db.json',
      '../db.json',
      'images/..%2Fdb.json',
      'db.json/',
      'db.json%00',
      'db.json.bak',
      'db.json.1.tmp',
      '%23db.json%23',
      'soft.txt',
      'hard.txt',
      '.env',
      'data/state.json',
      'shortcut/state.json',
      'images/1',
    ]) {
      assert.equal(await api.status(`GET /${path}`), 401, path);
    }
  },
);
