import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { runCli } from '../cli.fixture';
import { assertError, idsOf, PASSWORD, scratchDir, scratchFile, startMock } from '../mock.fixture';

const stateIn = (dataDir: string) => fs.readFileSync(join(dataDir, 'state.json'), 'utf8');
const draftsIn = (dataDir: string) => fs.readdirSync(dataDir).filter((f) => f.endsWith('.tmp'));
const VERSION_1 = fs.readFileSync(new URL('state-v1.fixture.json', import.meta.url), 'utf8');
const ann = { json: { username: 'ann', password: PASSWORD } };

test('accounts, logins, rotations, expiries and rows survive a restart', async (t) => {
  const dataDir = scratchDir(t);
  const first = await startMock(t, { dataDir });
  await first.ok('POST /users', ann);
  const old = await first.login('ann');
  await first.ok('POST /_mock/expire');
  const { accessToken: token } = await first.ok('POST /auth/refresh', { token: old.refreshToken });
  const todo = await first.ok('POST /todos', { token, json: { title: 'Keep' } });
  await first.ok('DELETE /users/2', await first.as('admin'));
  await first.close();

  const api = await startMock(t, { dataDir, grace: 0 });
  assert.deepEqual(await api.ok('GET /todos', { token }), [todo]);
  assert.equal(await api.status('GET /todos', { token: old.accessToken }), 401);
  assert.deepEqual(idsOf(await api.ok('GET /users', await api.as('admin'))), [1, 3, 4, 5, 1001]);
  const reuse = await api.call('POST /auth/refresh', { token: old.refreshToken });
  assertError(reuse, 400, 'invalid_grant', /already used/);
});

test('the file holds no token and no password, and each folder has its own key', async (t) => {
  const dataDir = scratchDir(t);
  const { refreshToken, accessToken } = await (await startMock(t, { dataDir })).login();
  for (const secret of [refreshToken.slice(-64), accessToken, PASSWORD]) {
    assert.ok(!stateIn(dataDir).includes(secret));
  }
  const otherDir = scratchDir(t);
  await startMock(t, { dataDir: otherDir });
  const keyIn = (dir: string) => JSON.parse(stateIn(dir)).signingKey;
  assert.notEqual(keyIn(dataDir), keyIn(otherDir));
});

test('a version 1 file opens, with its accounts, logins and rows', async (t) => {
  const dataDir = dirname(scratchFile(t, VERSION_1, 'state.json'));
  const api = await startMock(t, { dataDir });
  t.mock.timers.enable({ apis: ['Date'], now: Date.parse('2026-06-02') });
  const token =
    '0db989b13b580dc7e7805b8f-1-6534810b1d4ffae54c48d59a9494e414f44fcd62e633a315052cfec991072b18';
  const renewed = await api.ok('POST /auth/refresh', { token });
  const todos = await api.ok('GET /todos', { token: renewed.accessToken });
  assert.deepEqual(todos, [{ id: 7, userId: 1001, title: 'Saved by version 1', done: false }]);
  await api.login('ann');
});

test('a damaged or newer file is reported and never overwritten', async (t) => {
  const changed = (changes: object) => JSON.stringify({ ...JSON.parse(VERSION_1), ...changes });
  for (const [content, message] of [
    [VERSION_1.slice(0, 500), /state\.json: line \d+/],
    ['', /empty/],
    [changed({ version: 2, more: true }), /format version 2.*Upgrade/],
    [changed({ signingKey: '' }), /signingKey must be/],
    [changed({ accounts: [{ id: 1 }] }), /account 1: username must be/],
    [changed({ logins: { a: null } }), /login a must be an object/],
  ] as const) {
    const dataDir = dirname(scratchFile(t, content, 'state.json'));
    await assert.rejects(startMock(t, { dataDir }), message);
    assert.equal(stateIn(dataDir), content);
  }
});

test('a change that cannot be saved is neither acknowledged nor kept', async (t) => {
  const dataDir = scratchDir(t);
  const api = await startMock(t, { dataDir, grace: 0 });
  const { accessToken: token, refreshToken } = await api.login();
  // A folder in the place of the next draft makes the write fail even for root.
  const obstacle = join(dataDir, `state.json.${process.pid}.tmp`);
  fs.mkdirSync(obstacle);
  assertError(await api.call('DELETE /todos/1', { token }), 507, 'not_saved');
  assertError(await api.call('POST /auth/refresh', { token: refreshToken }), 507, 'not_saved');
  fs.rmdirSync(obstacle);
  await api.ok('GET /todos/1', { token });
  await api.ok('POST /auth/refresh', { token: refreshToken });
});

test("two servers on one folder keep each other's changes", async (t) => {
  const dataDir = scratchDir(t);
  const servers = [await startMock(t, { dataDir }), await startMock(t, { dataDir })];
  const sent = { ...(await servers[0]!.as('other')), json: { title: 'Shared' } };
  for (const api of [...servers, ...servers]) await api.ok('POST /todos', sent);
  assert.deepEqual(idsOf(await servers[0]!.ok('GET /todos', sent)), [4, 5, 7, 8, 9, 10]);
});

test("a start that fails on a busy port leaves the running server's data alone", async (t) => {
  const dataDir = scratchDir(t);
  const { port } = await startMock(t, { dataDir });
  const before = stateIn(dataDir);
  await assert.rejects(startMock(t, { port, dataDir, accounts: [] }), /already in use/);
  assert.equal(stateIn(dataDir), before);
});

test('expired logins do not pile up', async (t) => {
  const dataDir = scratchDir(t);
  const api = await startMock(t, { dataDir, refreshTtl: 60 });
  for (const clockOffset of [0, 60, 120]) {
    await api.set({ clockOffset });
    await api.login();
  }
  assert.equal(Object.keys(JSON.parse(stateIn(dataDir)).logins).length, 1);
});

test('SIGKILL in the middle of a write loses nothing that was acknowledged', async (t) => {
  const dataDir = scratchDir(t);
  const preload = new URL('die-mid-write.fixture.ts', import.meta.url).href;
  const server = runCli(t, ['mock', '--port=0', '--data-dir', dataDir], { preload });
  const doomed = await server.ready();
  const admin = await doomed.as('admin');
  const add = (title: string) => doomed.ok('POST /todos', { ...admin, json: { title } });
  const acknowledged = await Promise.all(Array.from({ length: 20 }, (_, i) => add(`Todo ${i}`)));
  await assert.rejects(add('DIE-WHILE-SAVING'), { code: 'ECONNRESET' });
  await server.exited;

  const [draft] = draftsIn(dataDir).map((name) => join(dataDir, name));
  assert.throws(() => JSON.parse(fs.readFileSync(draft!, 'utf8')), SyntaxError);
  fs.utimesSync(draft!, 0, 0);
  const api = await startMock(t, { dataDir });
  assert.deepEqual(new Set(await api.ok('GET /todos', admin)), new Set(acknowledged));
  assert.deepEqual(draftsIn(dataDir), []);
});
