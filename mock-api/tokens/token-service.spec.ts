import jwt from 'jsonwebtoken';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertError, claimsOf, DEMO, scratchDir, startMock } from '../mock.fixture';

const DAY = 86_400;
const REFRESH = 'POST /auth/refresh';
const SECRET = 'GET /users/secret';

test('an access token names its user and lives 15 minutes', async (t) => {
  const api = await startMock(t);
  const { accessToken: token, expiresIn } = await api.login('admin');
  const { sub, username, roles, iat, exp, ...rest } = claimsOf(token);
  assert.deepEqual(
    [sub, username, roles, exp - iat, expiresIn],
    ['4', 'admin', ['ADMIN'], 900, 900],
  );
  assert.deepEqual(Object.keys(rest).sort(), ['aud', 'iss', 'jti', 'sid']);
  const { permissions, createdAt, ...profile } = await api.ok('GET /auth/profile', { token });
  assert.equal(new Date(createdAt).toISOString(), createdAt);
  assert.ok(permissions.includes('users:manage'));
  assert.deepEqual(profile, { id: 4, sub, username, role: 'ADMIN', roles });

  await api.set({ clockOffset: 800 });
  assert.equal(await api.status(SECRET, { token }), 200);
  await api.set({ clockOffset: 900 });
  assertError(await api.call(SECRET, { token }), 401, 'invalid_token', /expired/);
});

test('a token issued late in a second still lives its whole expiresIn', async (t) => {
  const api = await startMock(t, { accessTtl: 1 });
  t.mock.timers.enable({ apis: ['Date'], now: 1_800_000_000_990 });
  const demo = await api.as('demo');
  t.mock.timers.tick(999);
  assert.equal(await api.status(SECRET, demo), 200);
  t.mock.timers.tick(1);
  assert.equal(await api.status(SECRET, demo), 401);
});

test('a 401 carries the challenge of RFC 6750', async (t) => {
  const api = await startMock(t);
  const challenge = async (token?: string) =>
    (await api.call(SECRET, { token })).headers['www-authenticate'];
  assert.equal(await challenge(), 'Bearer realm="mock-api"');
  assert.match(await challenge('junk'), /^Bearer .*error="invalid_token", error_description="/);
});

test('algorithm, key, issuer, audience and type are pinned', async (t) => {
  const dataDir = scratchDir(t);
  const api = await startMock(t, { dataDir });
  const claims = claimsOf((await api.login()).accessToken);
  const { signingKey } = JSON.parse(readFileSync(join(dataDir, 'state.json'), 'utf8'));
  const statusOf = (changes: object, header = {}, key = signingKey) => {
    const options = { header: { alg: 'HS256', typ: 'at+jwt', ...header } };
    return api.status(SECRET, { token: jwt.sign({ ...claims, ...changes }, key, options) });
  };
  assert.equal(await statusOf({}), 200);
  assert.equal(await statusOf({ iss: 'elsewhere' }), 401);
  assert.equal(await statusOf({ aud: 'elsewhere' }), 401);
  assert.equal(await statusOf({}, { typ: 'JWT' }), 401);
  assert.equal(await statusOf({}, { alg: 'HS512' }), 401);
  assert.equal(await statusOf({}, { alg: 'none' }), 401);
  assert.equal(await statusOf({}, {}, 'another key'), 401);
});

test('neither kind of token passes for the other', async (t) => {
  const api = await startMock(t);
  const { accessToken, refreshToken } = await api.login();
  assertError(await api.call(SECRET, { token: refreshToken }), 401, 'invalid_token');
  assertError(await api.call(REFRESH, { token: accessToken }), 400, 'invalid_grant');
  assertError(await api.call(REFRESH), 400, 'invalid_grant');
});

test('a refresh, by GET or POST, rotates the pair until 7 days after the login', async (t) => {
  const api = await startMock(t);
  const first = await api.login();
  const second = await api.ok('GET /auth/refresh', { token: first.refreshToken });
  assert.notEqual(second.accessToken, first.accessToken);
  assert.notEqual(second.refreshToken, first.refreshToken);
  await api.set({ clockOffset: 7 * DAY - 100 });
  const third = await api.ok(REFRESH, { token: second.refreshToken });
  await api.set({ clockOffset: 7 * DAY });
  assertError(await api.call(REFRESH, { token: third.refreshToken }), 400, 'invalid_grant');
  assert.equal(await api.status(SECRET, { token: third.accessToken }), 401);
});

test('reuse within the grace period gets the current refresh token', async (t) => {
  const api = await startMock(t);
  const { refreshToken: token } = await api.login();
  const second = await api.ok(REFRESH, { token });
  const third = await api.ok(REFRESH, { token: second.refreshToken });
  const retried = await api.ok(REFRESH, { token });
  assert.equal(retried.refreshToken, third.refreshToken);
  assert.equal(await api.status(SECRET, { token: retried.accessToken }), 200);
  const counts = { logins: 1, refreshes: 3, reuses: 1, refusals: 0, logouts: 0 };
  assert.deepEqual(await api.counts(), counts);
});

test('reuse after the grace period revokes that login and no other', async (t) => {
  const api = await startMock(t);
  const [{ refreshToken: token }, bystander] = [await api.login(), await api.as('demo')];
  const second = await api.ok(REFRESH, { token });
  await api.set({ clockOffset: 10 });
  const third = await api.ok(REFRESH, { token: second.refreshToken });
  assertError(await api.call(REFRESH, { token }), 400, 'invalid_grant', /already used/);
  assert.equal(await api.status(SECRET, { token: third.accessToken }), 401);
  assert.equal(await api.status(REFRESH, { token: third.refreshToken }), 400);
  assert.equal(await api.status(SECRET, bystander), 200);
});

test('reuse is noticed however many rotations ago the token was spent', async (t) => {
  const api = await startMock(t, { grace: 0 });
  const first = await api.login();
  let last = first;
  for (let i = 0; i < 50; i++) last = await api.ok(REFRESH, { token: last.refreshToken });
  assert.equal(await api.status(REFRESH, { token: first.refreshToken }), 400);
  assert.equal(await api.status(SECRET, { token: last.accessToken }), 401);
});

test('with grace 0, one of five simultaneous refreshes succeeds', async (t) => {
  const api = await startMock(t, { grace: 0 });
  const { refreshToken: token } = await api.login();
  const statuses = await Promise.all([1, 2, 3, 4, 5].map(() => api.status(REFRESH, { token })));
  assert.deepEqual(statuses.sort(), [200, 400, 400, 400, 400]);
});

test('a made-up token with the id of a login cannot end it', async (t) => {
  const api = await startMock(t, { grace: 0 });
  const { accessToken, refreshToken } = await api.login();
  await api.ok(REFRESH, { token: refreshToken });
  const token = refreshToken.slice(0, -64) + '0'.repeat(64);
  assert.equal(await api.status(REFRESH, { token }), 400);
  await api.ok('POST /auth/logout', { token });
  assert.equal(await api.status(SECRET, { token: accessToken }), 200);
});

test('without rotation the refresh token works again and again', async (t) => {
  const api = await startMock(t, { rotation: false, grace: 0 });
  const { refreshToken: token } = await api.login();
  await api.ok(REFRESH, { token });
  assert.equal((await api.ok(REFRESH, { token })).refreshToken, token);
  assert.equal((await api.counts()).reuses, 0);
});

for (const kind of ['accessToken', 'refreshToken']) {
  test(`logout with the ${kind} stops both tokens, and can be repeated`, async (t) => {
    const api = await startMock(t);
    const pair = await api.login();
    assert.equal(await api.status('POST /auth/logout', { token: pair[kind] }), 204);
    assert.equal(await api.status(SECRET, { token: pair.accessToken }), 401);
    assert.equal(await api.status(REFRESH, { token: pair.refreshToken }), 400);
    assert.equal(await api.status('POST /auth/logout', { token: pair[kind] }), 204);
    assert.equal((await api.counts()).logouts, 1);
  });
}

test('a user lists their own logins and can end only those', async (t) => {
  const api = await startMock(t);
  const phone = await api.ok('POST /auth', { json: DEMO, headers: { 'User-Agent': 'Phone' } });
  const [demo, admin] = [await api.as('demo'), await api.as('admin')];
  await api.set({ clockOffset: 60 });
  const [there, here, ...more] = await api.ok('GET /auth/sessions', demo);
  assert.deepEqual(
    [there.userAgent, there.current, here.current, more],
    ['Phone', false, true, []],
  );
  assert.ok(Date.parse(here.lastUsedAt) - Date.parse(here.createdAt) >= 60_000);

  assert.equal(await api.status(`DELETE /auth/sessions/${there.id}`, admin), 404);
  assert.equal(await api.status(`DELETE /auth/sessions/${there.id}`, demo), 204);
  assert.equal(await api.status(SECRET, { token: phone.accessToken }), 401);
  assert.equal(await api.status(SECRET, demo), 200);
});

test('a token that has passed before is still checked for signature, time and logout', async (t) => {
  const api = await startMock(t);
  const { token } = await api.as('demo');
  const statusOf = (sent: string) => api.status('GET /todos', { token: sent });
  assert.equal(await statusOf(token), 200);
  assert.equal(await statusOf(token.replace(/[^.]+$/, 'A'.repeat(43))), 401);
  await api.set({ clockOffset: 901 });
  assert.equal(await statusOf(token), 401);
  await api.set({ clockOffset: 0 });
  assert.equal(await statusOf(token), 200);
  await api.ok('POST /auth/logout', { token });
  assert.equal(await statusOf(token), 401);
});
