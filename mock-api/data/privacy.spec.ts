import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { scratchFile, startMock } from '../mock.fixture';

const of = fc.constantFrom;
const pair = fc.tuple;
const collection = of('todos', 'todos', 'TODOS', 'articles', 'articles', 'users', 'db', 'logins');
const id = of('1', '2', '4', '7', '%34', '04', 'secret', '__proto__');
const path = fc.oneof(
  fc.tuple(collection),
  fc.tuple(collection, id),
  fc.tuple(collection, id, fc.oneof(collection, of('profile', 'approve'))),
);
const parameter = fc.oneof(
  fc.tuple(
    of('_embed', '_expand'),
    of('todos', 'todo', 'todos[3]', 'user', 'accounts', '__proto__'),
  ),
  fc.tuple(
    fc.tuple(of('id', 'userId', 'title'), of('', '_ne', '_gte', '_lte', '_like', '[]', '[a]')),
    of('1', '2', '4', '.', 'private', '('),
  ),
  fc.tuple(of('q'), of('private', 'scrypt', 'e')),
  fc.tuple(of('_page', '_limit', '_start', '_end', '_sort', 'callback'), of('1', '9', '-1', 'id')),
);
const request = fc.record({
  caller: of('nobody', 'demo', 'demo', 'admin'),
  method: of('GET', 'GET', 'GET', 'POST', 'PUT', 'PATCH', 'DELETE'),
  override: of(undefined, undefined, 'GET', 'DELETE', 'PATCH'),
  path,
  query: fc.array(parameter, { maxLength: 3 }),
  extras: fc.record(
    { id: of(4, 7), userId: of(2, '2'), todoId: of(4), articleId: of(1, 2) },
    { requiredKeys: [] },
  ),
});

test("no request shows or changes another owner's private row, or shows a hash", async (t) => {
  const api = await startMock(t);
  const victim = await api.as('other');
  const callers = { nobody: {}, demo: await api.as('demo'), admin: await api.as('admin') };
  // Private rows that joins and cascades could reach from public ones.
  const link = (articleId: number) => ({ ...victim, json: { title: 'private', articleId } });
  await api.ok('PATCH /todos/4', link(1));
  await api.ok('POST /todos', link(2));
  await api.ok('PATCH /articles/2', { ...victim, json: { todoId: 4 } });
  const before = await api.ok('GET /todos', victim);
  const served = { reads: 0, writes: 0 };

  await fc.assert(
    fc.asyncProperty(request, async ({ caller, method, override, path, query, extras }) => {
      // Deleting an account, rows and all, is an admin's right.
      fc.pre(!(caller === 'admin' && method === 'DELETE' && path[0] === 'users'));
      const search = query.map(([name, value]) => `${[name].flat().join('')}=${value}`).join('&');
      const { status, text, headers } = await api.call(`${method} /${path.join('/')}?${search}`, {
        ...callers[caller],
        json: { title: 'Mine', body: 'Text', ...extras },
        headers: override && { 'X-HTTP-Method-Override': override },
      });
      assert.ok(status < 500, text);
      assert.doesNotMatch(text, /"private"|library card|scrypt|Hash|signingKey|node_modules/);
      if (search.includes('q=private')) assert.equal(headers['x-total-count'] ?? '0', '0');
      if (status < 300) served[method === 'GET' ? 'reads' : 'writes']++;
      if (method !== 'GET') assert.deepEqual(await api.ok('GET /todos', victim), before);
    }),
    // A run builds on the rows that earlier ones wrote, so shrinking would mislead.
    { seed: 7519, numRuns: 1500, endOnFailure: true },
  );
  assert.ok(served.reads > 100 && served.writes > 30, JSON.stringify(served));
});

/*
 * Two servers differ only in what the caller must not learn: Bo's private rows, and everybody
 * else's password. Whatever the caller does, both have to answer alike.
 */
const world = (secret: string, rank: number) => ({
  users: [
    { id: 1, email: 'ann@x.test', password: 'pw', role: 'user', teamId: 1 },
    { id: 2, email: 'bo@x.test', password: secret, passwordHash: secret, role: 'user', teamId: 1 },
    { id: 3, email: 'cy@x.test', password: `${rank}`, role: 'admin', teamId: 1 },
  ],
  teams: [{ id: 1 }],
  posts: [
    { id: 1, userId: 1, noteId: '2' },
    { id: 2, userId: 2, noteId: '2' },
  ],
  notes: [
    { id: 1, userId: 1, postId: '1', text: 'mine', rank: 5, meta: {} },
    { id: 2, userId: 2, postId: '1', text: secret, rank, meta: { [secret]: '1' } },
  ],
});

const name = of('notes', 'notes', 'posts', 'users', 'users', 'teams');
const probe = fc.record({
  signedIn: of(true, true, true, false),
  method: of('GET', 'GET', 'GET', 'GET', 'POST', 'PUT', 'PATCH', 'DELETE'),
  via: of('', '', '/api'),
  path: fc.oneof(
    { weight: 4, arbitrary: fc.tuple(name) },
    { weight: 3, arbitrary: fc.tuple(name, of('1', '2', '3')) },
    fc.tuple(name, of('1', '2'), name),
    fc.tuple(of('wall/2', 'find/alpha', 'people/2', 'db.json', 'db')),
  ),
  query: fc.array(
    fc.oneof(
      pair(of('_embed', '_expand', '_dependent'), of('notes', 'note', 'user', 'users')),
      pair(
        fc
          .tuple(
            of(
              'text',
              'rank',
              'password',
              'passwordHash',
              'user.password',
              'note.text',
              'meta.alpha',
              'text.5',
              'password[0]',
            ),
            of('', '', '_like', '_gte', '_ne', ':gt', ':startsWith'),
          )
          .map((parts) => parts.join('')),
        of('alpha', 'a', '1', '5'),
      ),
      pair(of('q'), of('alpha', 'omega')),
      pair(
        of('_sort'),
        of('rank', 'password', '-password', 'user.password', 'note.rank', 'users.1.password'),
      ),
      pair(
        of('_where'),
        of('{"user":{"pass\\u0077ord":{"lt":"b"}}}', '{"or":[{"pass\\u0077ord":{"lt":"b"}}]}'),
      ),
      pair(of('_page', '_limit'), of('1')),
    ),
    { maxLength: 3 },
  ),
  json: fc.record(
    {
      id: of(2, 3),
      userId: of(2, '2'),
      role: of('admin', 'user'),
      roles: of(['admin']),
      isAdmin: of(true),
      email: of('new@x.test'),
      // Too long to be stored, and so never hashed, which would make this test slow.
      password: of('x'.repeat(73)),
      passwordHash: of('alpha'),
    },
    { requiredKeys: [] },
  ),
});

for (const jsonServer of [0, 1] as const) {
  test(`version ${jsonServer}, rewrites and accounts from rows: no answer depends on a secret`, async (t) => {
    const servers = [];
    for (const data of [world('alpha', 1), world('omega and more', 9)]) {
      const dbFile = scratchFile(t, data);
      const api = await startMock(t, {
        dbFile,
        jsonServer,
        accountsFrom: 'users',
        staticDirs: [dirname(dbFile)],
        routes: {
          '/api/*': '/$1',
          '/wall/:id': '/notes?userId=:id',
          '/find/:text': '/users?q=:text',
          '/people/:id': '/users/:id',
        },
        rules: {
          users: { read: 'public', write: 'signed-in' },
          teams: { read: 'public', write: 'signed-in' },
          posts: { read: 'public', write: ['owner', 'admin'] },
          notes: { read: ['owner', 'admin'], write: ['owner', 'admin'] },
        },
      });
      servers.push({ api, data, dbFile, token: (await api.login('ann@x.test', 'pw')).accessToken });
    }
    const served = { reads: 0, writes: 0 };
    let clock = 0;

    await fc.assert(
      fc.asyncProperty(probe, async ({ signedIn, method, via, path, query, json }) => {
        const search = query.length > 0 ? `?${new URLSearchParams(query)}` : '';
        const route = `${method} ${via}/${path.join('/')}${search}`;
        const answers = [];
        for (const { api, data, dbFile, token } of servers) {
          const { status, text, headers } = await api.call(route, {
            json,
            token: signedIn ? token : undefined,
          });
          assert.ok(status < 500, text);
          const isMade = status === 201 && jsonServer === 1;
          answers.push([
            status,
            isMade ? text.replace(/"id":"[^"]+"/, '') : text,
            headers['x-total-count'],
          ]);
          if (status < 300) served[method === 'GET' ? 'reads' : 'writes']++;
          if (method === 'GET') continue;

          const { users, notes } = JSON.parse(readFileSync(dbFile, 'utf8'));
          const guarded = ({ id, email, password, role, roles, isAdmin }: any) => [
            Number(id),
            email,
            password,
            role,
            roles,
            isAdmin,
          ];
          assert.deepEqual(users.slice(-2).map(guarded), data.users.slice(-2).map(guarded));
          assert.deepEqual(
            users.filter((user: any) => user.role !== 'user' || user.roles || user.isAdmin).length,
            1,
          );
          const ofBo = notes.filter(({ userId }: any) => Number(userId) === 2);
          assert.deepEqual(
            ofBo.map((note: any) => ({ ...note, id: 2 })),
            [data.notes[1]],
          );
          writeFileSync(dbFile, JSON.stringify(data));
          utimesSync(dbFile, ++clock, clock);
        }
        assert.deepEqual(answers[0], answers[1]);
      }),
      { seed: 7519, numRuns: 600 },
    );
    assert.ok(served.reads > 200 && served.writes > 40, JSON.stringify(served));
  });
}
