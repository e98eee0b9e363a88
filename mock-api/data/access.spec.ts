import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertError, idsOf, scratchFile, startMock } from '../mock.fixture';

const CALLERS = [undefined, 'demo', 'other', 'moderator', 'admin'];

// Todo 1 and article 1 belong to demo, who is user 1.
const TABLE = `
                              nobody  demo  other  moderator  admin
  GET    /todos                  401   200    200        200    200
  POST   /todos                  401   201    201        201    201
  PUT    /todos                  401   405    405        405    405
  DELETE /todos                  401   405    405        405    405
  GET    /todos/1                401   200    404        404    404
  HEAD   /todos/1                401   200    404        404    404
  GET    /ToDoS/%31/             401   200    404        404    404
  POST   /todos/1                401   405    405        405    405
  PUT    /todos/1                401   200    404        404    404
  PATCH  /todos/1                401   200    404        404    404
  DELETE /todos/1                401   200    404        404    404
  GET    /articles               200   200    200        200    200
  POST   /articles               401   201    201        201    201
  GET    /articles/1             200   200    200        200    200
  PUT    /articles/1             401   200    403        403    403
  PATCH  /articles/1             401   200    403        403    403
  DELETE /articles/1             401   200    403        403    403
  POST   /articles/1/approve     401   403    403        200    200
  POST   /articles/9/approve     401   403    403        404    404
  GET    /articles/1/approve     401   404    404        404    404
  GET    /articles/1/todos       401   200    200        200    200
  GET    /users                  401   403    403        403    200
  GET    /users/1                401   404    404        404    404
  PUT    /users/1                401   404    404        404    404
  PATCH  /users/1                401   403    403        403    200
  DELETE /users/1                401   403    403        403    204
  GET    /users/1/profile        401   200    403        403    403
  GET    /users/secret           401   200    200        200    200
  GET    /auth/profile           401   200    200        200    200
  GET    /auth/sessions          401   200    200        200    200
  GET    /auth/dialect           200   200    200        200    200
  POST   /auth/logout            401   204    204        204    204
  GET    /db                     401   404    404        404    404
  GET    /todos/1/db             401   404    404        404    404
  GET    /                       401   404    404        404    404
`;

test('each account gets what the table says, for each route and method', async (t) => {
  const api = await startMock(t);
  const rows = TABLE.trim().split('\n').slice(1);
  for (const [column, username] of CALLERS.entries()) {
    let caller: object | undefined;
    for (const [method, path, ...statuses] of rows.map((row) => row.trim().split(/ +/))) {
      caller ??= username ? await api.as(username) : {};
      const json = path!.startsWith('/users') ? { role: 'USER' } : { title: 'Title', body: 'Text' };
      const status = await api.status(`${method} ${path}`, { ...caller, json });
      assert.equal(status, Number(statuses[column]), `${method} ${path} as ${username}`);
      if (status < 300 && (method === 'DELETE' || path === '/auth/logout')) {
        await api.ok('POST /_mock/reset');
        caller = undefined;
      }
    }
  }
});

test('the owner and the id come from the server, never from the request', async (t) => {
  const api = await startMock(t);
  const sent = { ...(await api.as('demo')), json: { title: 'Mine', userId: 2, id: 4 } };
  for (const [route, id] of [
    ['POST /todos', 7],
    ['POST /users/2/todos', 8],
    ['PUT /todos/1', 1],
    ['PATCH /todos/2', 2],
  ] as const) {
    assert.deepEqual(await api.ok(route, sent), { id, userId: 1, title: 'Mine', done: false });
  }
  assert.deepEqual(idsOf(await api.ok('GET /todos', await api.as('other'))), [4, 5]);
});

test("filters, search, nested routes, paging and counts see only the caller's rows", async (t) => {
  const api = await startMock(t);
  const demo = await api.as('demo');
  for (const path of [
    '/todos?userId=2',
    '/todos?userId_ne=1',
    '/todos?id_gte=4',
    '/todos?q=plants',
    '/todos?title_like=^water',
    '/users/2/todos',
  ]) {
    assert.deepEqual(await api.ok(`GET ${path}`, demo), [], path);
  }
  const { body, headers } = await api.call(
    'GET /todos?_sort=id&_order=desc&_page=1&_limit=2',
    demo,
  );
  assert.deepEqual([idsOf(body), headers['x-total-count']], [[3, 2], '3']);
  assert.match(headers['link'], /_page=2&_limit=2>; rel="last"/);
});

test('joins reach only readable rows, and a cascade only writable ones', async (t) => {
  const api = await startMock(t);
  const [demo, other] = [await api.as('demo'), await api.as('other')];
  await api.ok('POST /articles/1/todos', { ...demo, json: { title: 'Seven' } });
  await api.ok('POST /articles/1/todos', { ...other, json: { title: 'Eight' } });
  await api.ok('PATCH /articles/1', { ...demo, json: { todoId: 4 } });

  const joined = 'GET /articles/1?_embed=todos&_expand=todo&_expand=user';
  const seenBy = async (caller: object) => {
    const { todos, todo, user } = await api.ok(joined, caller);
    return [idsOf(todos), todo?.id, user];
  };
  assert.deepEqual(await seenBy({}), [[], undefined, undefined]);
  assert.deepEqual(await seenBy(demo), [[7], undefined, undefined]);
  assert.deepEqual(await seenBy(other), [[8], 4, undefined]);

  await api.ok('DELETE /articles/1', demo);
  assert.deepEqual(idsOf(await api.ok('GET /todos', demo)), [1, 2, 3]);
  assert.deepEqual(idsOf(await api.ok('GET /todos', other)), [4, 5, 8]);
});

test('simultaneous readers each get their own rows', async (t) => {
  const api = await startMock(t);
  const callers = [await api.as('demo'), await api.as('other')];
  const reads = Array.from({ length: 60 }, (_, i) => api.ok('GET /todos', callers[i % 2]));
  for (const [i, rows] of (await Promise.all(reads)).entries()) {
    assert.deepEqual(idsOf(rows), i % 2 ? [4, 5] : [1, 2, 3]);
  }
});

test('an overridden method is judged as that method', async (t) => {
  const api = await startMock(t);
  const headers = { 'X-HTTP-Method-Override': 'delete' };
  assert.equal(await api.status('POST /articles/1', { ...(await api.as('other')), headers }), 403);
  await api.ok('GET /articles/1', { headers });
  await api.ok('POST /articles/1', { ...(await api.as('demo')), headers });
  assert.equal(await api.status('GET /articles/1'), 404);
});

test('a query that json-server cannot take is a 400, and JSONP is off', async (t) => {
  const api = await startMock(t);
  for (const [query, message] of [
    ['title_like=(', /not a valid regular expression/],
    ['body_like=^(.*)*(.*)*%23', /takes too long/],
    ['_sort=id&_sort=title', /only once/],
    ['q[a]=b', /plain text/],
  ] as const) {
    assertError(await api.call(`GET /articles?${query}`), 400, 'bad_query', message);
  }
  assert.equal((await api.ok('GET /articles?callback=show')).length, 4);
});

test('a public route serves a caller whose token is no good', async (t) => {
  const api = await startMock(t);
  assert.equal(await api.status('GET /articles', { token: 'stale' }), 200);
});

test('only a moderator approves an article, and an edit undoes that', async (t) => {
  const api = await startMock(t);
  const json = { title: 'T', body: 'B', approved: true, author: 'admin', createdAt: 'never' };
  const demo = { ...(await api.as('demo')), json };
  const made = await api.ok('POST /articles', demo);
  assert.deepEqual([made.approved, made.author], [false, 'demo']);
  assert.ok(Date.parse(made.createdAt));
  await api.ok(`POST /articles/${made.id}/approve`, await api.as('moderator'));
  assert.equal((await api.ok(`GET /articles/${made.id}`)).approved, true);
  assert.deepEqual(await api.ok(`PUT /articles/${made.id}`, demo), made);
});

test('a todo of the wrong shape gets field errors and changes nothing', async (t) => {
  const api = await startMock(t);
  const demo = await api.as('demo');
  const answer = await api.call('PATCH /todos/1', { ...demo, json: { title: ' ', done: 'yes' } });
  assertError(answer, 400, 'validation');
  assert.deepEqual(Object.keys(answer.body.fields), ['title', 'done']);
  assert.equal((await api.ok('GET /todos/1', demo)).title, 'Log in');
});

test('given rules grant what they name and deny the rest', async (t) => {
  const row = { id: 1, by: '2' };
  const api = await startMock(t, {
    dbFile: scratchFile(t, { news: [row], inbox: [row], notes: [row], vault: [row], me: row }),
    rules: {
      news: { read: 'signed-in', write: ['MODERATOR'] },
      inbox: { write: 'public' },
      notes: { read: 'owner', ownerField: 'by' },
      me: { read: 'owner', write: 'owner', ownerField: 'by' },
    },
  });
  const callers = [{}, await api.as('other'), await api.as('moderator')];
  for (const [route, ...expected] of [
    ['GET /news', 401, 200, 200],
    ['POST /news', 401, 403, 201],
    ['POST /inbox', 201, 201, 201],
    ['GET /inbox', 401, 403, 403],
    ['PATCH /inbox/1', 404, 404, 404],
    ['GET /notes/1', 401, 200, 404],
    ['DELETE /notes/1', 401, 403, 403],
    ['GET /vault', 401, 403, 403],
    ['POST /news/1/vault', 401, 403, 403],
    ['GET /me', 401, 200, 404],
    ['PUT /me', 401, 200, 404],
  ] as const) {
    const statuses = await Promise.all(callers.map((caller) => api.status(route, caller)));
    assert.deepEqual(statuses, expected, route);
  }
});

test("the profile's permissions follow the rules, and the role as it is now", async (t) => {
  const api = await startMock(t);
  const [demo, admin] = [await api.as('demo'), await api.as('admin')];
  const permissionsOf = async (who: object) => (await api.ok('GET /auth/profile', who)).permissions;
  const common = ['todos:read', 'todos:write', 'articles:read', 'articles:write'];
  assert.deepEqual(await permissionsOf(demo), common);
  assert.deepEqual(await permissionsOf(admin), [...common, 'articles:approve', 'users:manage']);
  await api.ok('PATCH /users/1', { ...admin, json: { role: 'MODERATOR' } });
  assert.deepEqual(await permissionsOf(demo), [...common, 'articles:approve']);

  const own = await startMock(t, {
    dbFile: scratchFile(t, { news: [], vault: [] }),
    rules: { news: { read: 'public', write: ['ADMIN'] } },
  });
  const { permissions } = await own.ok('GET /auth/profile', await own.as('moderator'));
  assert.deepEqual(permissions, ['news:read']);
});
