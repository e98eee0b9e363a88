import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertError, claimsOf, DEMO, idsOf, PASSWORD, scratchDir } from '../mock.fixture';
import { startMock } from '../mock.fixture';
import { LoginLimit } from './login-limit';

const named = (username: unknown, password: unknown = PASSWORD) => ({
  json: { username, password },
});

test('sign-up makes a USER, whatever the body asks for', async (t) => {
  const api = await startMock(t);
  const json = { username: ' Ann@Example.test ', password: PASSWORD, role: 'ADMIN', id: 4 };
  const { status, body } = await api.call('POST /users', { json });
  const { createdAt, ...user } = body;
  assert.equal(status, 201);
  assert.deepEqual(user, { id: 1001, username: 'Ann@Example.test', role: 'USER', disabled: false });
  assert.equal(new Date(createdAt).toISOString(), createdAt);
  assert.deepEqual(await api.ok('GET /users/1001/profile', await api.as('ann@example.test')), body);
});

test('sign-up reports each wrong field', async (t) => {
  const api = await startMock(t);
  const wrongFields = async (username: unknown, password: unknown) => {
    const answer = await api.call('POST /users', named(username, password));
    assertError(answer, 400, 'validation');
    return Object.keys(answer.body.fields);
  };
  for (const password of ['Abcde-1', 'abcdef-1', 'ABCDEF-1', 'Abcdefg-', 'Abcdefg1', 12345678]) {
    assert.deepEqual(await wrongFields('ann', password), ['password']);
  }
  for (const username of ['  ', 'a\nb', 'a\u001b[0m', 'x'.repeat(255), ['ann'], null]) {
    assert.deepEqual(await wrongFields(username, PASSWORD), ['username']);
  }
  assert.deepEqual(await wrongFields('', 'Aa-1'.repeat(32) + 'x'), ['username', 'password']);
  await api.ok('POST /users', named('longest', 'Aa-1'.repeat(32)));
  await api.ok('POST /users', named('<b>Иван</b>', 'Пароль-1'));
});

test('usernames are trimmed, normalised and case-insensitive', async (t) => {
  const api = await startMock(t);
  await api.ok('POST /users', named('Zoë'));
  for (const spelling of ['zoe\u0308', ' ZOË\t', 'ｄｅｍｏ']) {
    const answer = await api.call('POST /users', named(spelling));
    assertError(answer, 409, 'username_taken');
    assert.match(answer.body.fields.username, /taken/);
  }
  assert.equal(claimsOf((await api.login(' ZOE\u0308')).accessToken).username, 'Zoë');
});

test('of simultaneous sign-ups for one name, one succeeds', async (t) => {
  const api = await startMock(t);
  const statuses = await Promise.all([1, 2, 3].map(() => api.status('POST /users', named('ann'))));
  assert.deepEqual(statuses.sort(), [201, 409, 409]);
});

test('an unknown, a disabled and a mistyped account get the same 401', async (t) => {
  const api = await startMock(t);
  await api.ok('PATCH /users/2', { ...(await api.as('admin')), json: { disabled: true } });
  const unknown = await api.call('POST /auth', named('nobody'));
  assertError(unknown, 401, 'invalid_credentials');
  for (const sent of [named('other'), named('demo', 'wrong')]) {
    const { status, text } = await api.call('POST /auth', sent);
    assert.deepEqual([status, text], [401, unknown.text]);
  }
});

test('after 10 failures, even parallel ones, that username waits for a minute', async (t) => {
  const api = await startMock(t);
  const guesses = Array.from({ length: 12 }, () => api.status('POST /auth', named('DEMO', 'x')));
  assert.deepEqual((await Promise.all(guesses)).sort(), [...Array(10).fill(401), 429, 429]);
  const blocked = await api.call('POST /auth', { json: DEMO });
  assertError(blocked, 429, 'too_many_attempts');
  const wait = Number(blocked.headers['retry-after']);
  assert.ok(wait >= 1 && wait <= 60);
  await api.login('other');
  await api.set({ clockOffset: wait });
  await api.login('demo');
});

test('the login limit forgets failures after a minute', () => {
  let now = 0;
  const limit = new LoginLimit(() => now);
  for (; now < 600_000; now += 1000) limit.fail(`name ${now}`);
  assert.equal(limit.size, 60);
});

test('a changed role counts at once, and is in the next token', async (t) => {
  const api = await startMock(t);
  const [admin, { accessToken: token, refreshToken }] = [await api.as('admin'), await api.login()];
  assert.equal(await api.status('GET /users', { token }), 403);
  await api.ok('PATCH /users/1', { ...admin, json: { role: 'ADMIN' } });
  assert.deepEqual(idsOf(await api.ok('GET /users', { token })), [1, 2, 3, 4, 5]);
  const renewed = await api.ok('POST /auth/refresh', { token: refreshToken });
  assert.deepEqual(claimsOf(renewed.accessToken).roles, ['ADMIN']);
  await api.ok('PATCH /users/4', { token, json: { role: 'USER' } });
  assert.equal(await api.status('GET /users', admin), 403);
});

test('a disabled user is out at once, and enabling does not revive the login', async (t) => {
  const api = await startMock(t);
  const [admin, demo] = [await api.as('admin'), await api.as('demo')];
  for (const disabled of [true, false]) {
    await api.ok('PATCH /users/1', { ...admin, json: { disabled } });
    assert.equal(await api.status('GET /todos', demo), 401);
  }
  await api.login('demo');
});

test('deleting a user takes their logins and rows along', async (t) => {
  const api = await startMock(t);
  const other = await api.as('other');
  assert.equal(await api.status('DELETE /users/2', await api.as('admin')), 204);
  assert.equal(await api.status('GET /todos', other), 401);
  assert.deepEqual(idsOf(await api.ok('GET /articles')), [1, 3]);
});

test('an admin can change only role and disabled, and one admin always remains', async (t) => {
  const api = await startMock(t);
  const admin = await api.as('admin');
  for (const json of [{ role: 'KING' }, { disabled: 'yes' }, { passwordHash: 'x' }]) {
    assertError(await api.call('PATCH /users/1', { ...admin, json }), 400, 'validation');
  }
  for (const json of [{ role: 'USER' }, { disabled: true }]) {
    assertError(await api.call('PATCH /users/4', { ...admin, json }), 409, 'last_admin');
  }
  assertError(await api.call('DELETE /users/4', admin), 409, 'last_admin');
  assertError(await api.call('DELETE /users/99', admin), 404, 'not_found');
});

test('given accounts replace the sample ones, and sign-ups stay', async (t) => {
  const dataDir = scratchDir(t);
  const first = await startMock(t, { dataDir });
  await first.ok('POST /users', named('ann'));
  const demo = await first.as('demo');
  await first.close();

  const clashing = [{ username: 'ANN', password: 'pw' }];
  await assert.rejects(
    startMock(t, { dataDir, accounts: clashing }),
    /"ann" has already signed up/,
  );
  const accounts = [
    { username: 'bo', password: 'pw' },
    { username: 'cy', password: 'pw', role: 'EDITOR', id: 7 },
  ];
  const api = await startMock(t, { dataDir, accounts });
  const { sub, roles } = claimsOf((await api.login('cy', 'pw')).accessToken);
  assert.deepEqual([sub, roles], ['7', ['EDITOR']]);
  assert.equal(await api.status('POST /auth', { json: DEMO }), 401);
  assert.equal(await api.status('GET /auth/profile', demo), 401);
  await api.login('ann');
});
