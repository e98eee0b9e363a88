import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test, type TestContext } from 'node:test';
import { assertError, idsOf, PASSWORD, scratchFile, startMock } from '../mock.fixture';

const OWN = { read: 'owner', write: 'owner' } as const;
const serve = (t: TestContext, data: object, rules: any, options = {}) =>
  startMock(t, { dbFile: scratchFile(t, data), rules, ...options });

test("an owner's id is stored in the file's type, so that a join finds the row", async (t) => {
  for (const [jsonServer, id, userId] of [
    [0, '1', '1'],
    [0, 1, 1],
    [1, 1, '1'],
  ] as const) {
    const api = await serve(
      t,
      { users: [{ id }], todos: [] },
      { users: { read: 'signed-in' }, todos: OWN },
      { jsonServer },
    );
    const demo = await api.as('demo');
    const todo = await api.ok('POST /todos', demo);
    assert.equal(todo.userId, userId);
    assert.deepEqual((await api.ok('GET /users/1?_embed=todos', demo)).todos, [todo]);
  }
});

test("a filter on a field that only others' rows have matches nothing", async (t) => {
  const notes = [
    { id: 1, userId: 1 },
    { id: 2, userId: 2, archived: true, postId: 7 },
  ];
  const api = await serve(t, { notes }, { notes: OWN });
  const demo = await api.as('demo');
  for (const path of ['/notes?archived=true', '/notes?archived=false', '/posts/7/notes']) {
    assert.deepEqual(await api.ok(`GET ${path}`, demo), [], path);
  }
  assert.deepEqual(idsOf(await api.ok('GET /notes?cacheBuster=1', demo)), [1]);
});

test('a list admits the owner and its roles, and only a role may set the owner', async (t) => {
  const either = ['owner', 'ADMIN'];
  const api = await serve(
    t,
    {
      orders: [
        { id: 1, userId: 1 },
        { id: 2, userId: 2 },
      ],
    },
    { orders: { read: either, write: either } },
  );
  const [demo, admin] = [await api.as('demo'), await api.as('admin')];
  assert.deepEqual(idsOf(await api.ok('GET /orders', demo)), [1]);
  assert.deepEqual(idsOf(await api.ok('GET /orders', admin)), [1, 2]);
  assert.equal(await api.status('DELETE /orders/2', demo), 404);
  for (const [who, route, json, owner] of [
    [demo, 'POST /orders', { userId: 2 }, 1],
    [demo, 'PATCH /orders/1', { userId: 2 }, 1],
    [admin, 'POST /orders', { userId: '2' }, 2],
    [admin, 'POST /orders', {}, 4],
    [admin, 'PUT /orders/1', {}, 1],
    [admin, 'PATCH /orders/1', { userId: 3 }, 3],
  ] as const) {
    assert.equal((await api.ok(route, { ...who, json })).userId, owner, route);
  }
  assertError(
    await api.call('POST /orders', { ...admin, json: { userId: [1] } }),
    400,
    'validation',
  );
});

test('after a restart without a data folder, a new account inherits no rows', async (t) => {
  const dbFile = scratchFile(t, { notes: [] });
  for (const username of ['ann', 'bob']) {
    const api = await startMock(t, { dbFile, rules: { notes: OWN } });
    await api.ok('POST /users', { json: { username, password: PASSWORD } });
    const caller = await api.as(username);
    assert.deepEqual(await api.ok('GET /notes', caller), []);
    await api.ok('POST /notes', caller);
  }
});

test('an expired token on a public route gets a 401 where a guest would get less', async (t) => {
  const api = await serve(
    t,
    { posts: [{ id: 1 }], tags: [], notes: [{ id: 1, postId: 1, userId: 1 }], inbox: [] },
    {
      posts: { read: 'public' },
      tags: { read: 'public', write: 'public' },
      notes: OWN,
      inbox: { read: 'owner', write: 'public' },
    },
  );
  const demo = await api.as('demo');
  await api.ok('POST /_mock/expire');
  for (const route of ['GET /posts?_embed=notes', 'GET /posts/1?_expand=note', 'POST /inbox']) {
    assertError(await api.call(route, demo), 401, 'invalid_token', /expired/);
    await api.ok(route);
  }
  for (const route of ['GET /posts', 'GET /posts?_embed=tags', 'POST /tags'])
    await api.ok(route, demo);

  await api.set({ dialect: 'cookie' });
  const cookie = { headers: { Cookie: `access_token=${demo.token}` } };
  assert.equal(await api.status('GET /posts?_embed=notes', cookie), 401);
  await api.ok('POST /_mock/revoke');
  assert.equal(await api.status('GET /posts?_embed=notes', cookie), 200);
});

test("version 1 unlinks or deletes only the caller's rows that refer to the deleted one", async (t) => {
  const notes = [
    { id: 'a', postId: '1', userId: 1 },
    { id: 'b', postId: '2', userId: 1 },
    { id: 'c', postId: '2', userId: 2 },
  ];
  const dbFile = scratchFile(t, { posts: [{ id: '1' }, { id: '2' }], notes });
  const rules = { posts: { read: 'public', write: 'signed-in' }, notes: OWN } as const;
  const api = await startMock(t, { dbFile, rules, jsonServer: 1 });
  const demo = await api.as('demo');
  await api.ok('DELETE /posts/1', demo);
  await api.ok('DELETE /posts/2?_dependent=notes', demo);
  assert.deepEqual(JSON.parse(readFileSync(dbFile, 'utf8')).notes, [
    { ...notes[0], postId: null },
    notes[2],
  ]);
});
