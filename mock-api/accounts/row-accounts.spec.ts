import bcrypt from 'bcryptjs';
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test, type TestContext } from 'node:test';
import {
  assertError,
  claimsOf,
  DEMO,
  idsOf,
  PASSWORD,
  scratchDir,
  scratchFile,
  startMock,
} from '../mock.fixture';

const USERS = [
  { id: 1, email: 'Ann@x.test', password: 'secret', role: 'user', name: 'Ann' },
  {
    id: 2,
    username: 'bo',
    email: 'bo@x.test',
    password: bcrypt.hashSync('hashed', 4),
    role: 'admin',
  },
  { id: 3, username: 'cy', password: 1234, roles: ['user', 'editor'] },
];

async function serve(t: TestContext, data: object = { users: USERS }, options = {}) {
  const [dbFile, notices] = [scratchFile(t, data), [] as string[]];
  const api = await startMock(t, {
    dbFile,
    accountsFrom: 'users',
    log: (line) => notices.push(line),
    ...options,
  });
  const as = async (email: string, password: string) => ({
    token: (await api.ok('POST /auth', { json: { email, password } })).accessToken,
  });
  return { ...api, as, dbFile, notices, onDisk: () => JSON.parse(readFileSync(dbFile, 'utf8')) };
}

test('rows log in by email or username, with a plain or a bcrypt password', async (t) => {
  const api = await serve(t);
  for (const [name, password, sub, roles] of [
    ['ann@X.test', 'secret', '1', ['user']],
    ['bo', 'hashed', '2', ['admin']],
    ['bo@x.test', 'hashed', '2', ['admin']],
    ['cy', '1234', '3', ['user', 'editor']],
  ] as const) {
    const claims = claimsOf((await api.as(name, password)).token);
    assert.deepEqual([claims.sub, claims.roles], [sub, roles]);
  }
  for (const json of [
    DEMO,
    { email: 'bo', password: USERS[1]!.password },
    { email: 'cy', password: 'secret' },
  ]) {
    assertError(await api.call('POST /auth', { json }), 401, 'invalid_credentials');
  }
  const { name, id, password } = await api.ok(
    'GET /auth/profile',
    await api.as('ann@x.test', 'secret'),
  );
  assert.deepEqual([name, id, password], ['Ann', 1, undefined]);
});

test('a text id owns its rows, and an owner rule on the accounts means their own row', async (t) => {
  const users = ['a3f1', 'b7'].map((id) => ({ id, email: `${id}@x.test`, password: 'pw' }));
  const own = { read: 'owner', write: 'owner' };
  const api = await serve(
    t,
    {
      users,
      todos: [
        { id: 't1', userId: 'a3f1' },
        { id: 't2', userId: 'b7' },
      ],
    },
    { rules: { users: own, todos: own } },
  );
  const ann = await api.as('a3f1@x.test', 'pw');
  assert.deepEqual(idsOf(await api.ok('GET /todos', ann)), ['t1']);
  assert.deepEqual(idsOf(await api.ok('GET /users', ann)), ['a3f1']);
  assert.equal((await api.ok('POST /todos', ann)).userId, 'a3f1');
  const { id } = await api.ok('POST /users', { json: { email: 'c@x.test', password: 'pw' } });
  assert.equal(claimsOf((await api.as('c@x.test', 'pw')).token).sub, id);
});

test('a sign-up becomes a row with a hash, the ordinary role and its other fields', async (t) => {
  const api = await serve(t);
  const json = {
    id: 77,
    email: 'di@x.test',
    password: 'pw',
    confirmPassword: 'pw',
    role: 'admin',
    isAdmin: true,
    city: 'Oslo',
  };
  const row = { id: 4, email: 'di@x.test', role: 'user', city: 'Oslo' };
  assert.deepEqual(await api.ok('POST /users', { json }), row);
  const { password, ...saved } = api.onDisk().users[3];
  assert.deepEqual(saved, row);
  assert.ok(bcrypt.compareSync('pw', password));
  assertError(
    await api.call('POST /users', { json: { ...json, email: 'BO' } }),
    409,
    'username_taken',
  );
  for (const wrong of [
    { password: 'pw' },
    { email: 'e@x.test' },
    { email: 'e@x.test', password: 'é'.repeat(37) },
  ]) {
    assertError(await api.call('POST /users', { json: wrong }), 400, 'validation');
  }
  const byAdmin = {
    ...(await api.as('bo', 'hashed')),
    json: { username: 'ed', password: 'pw', role: 'editor' },
  };
  assert.equal((await api.ok('POST /users', byAdmin)).role, 'editor');
  const roleless = { username: 'fay', password: 'pw', disabled: false };
  const made = await api.ok('POST /users', { ...byAdmin, json: roleless });
  assert.deepEqual([made.role, made.disabled], ['user', false]);
});

test('no route shows a password, and a login by filter is refused', async (t) => {
  const api = await serve(t, { users: USERS, posts: [{ id: 1, userId: 1 }] });
  const ann = await api.as('ann@x.test', 'secret');
  for (const route of ['GET /users', 'GET /users/2', 'GET /posts?_expand=user', 'PATCH /users/1']) {
    assert.doesNotMatch(JSON.stringify(await api.ok(route, ann)), /password/, route);
  }
  assert.deepEqual(await api.ok('GET /users?q=secret', ann), []);
  for (const query of ['email=bo@x.test&password=wrong', 'password_like=^s', '_sort=id,password']) {
    assertError(await api.call(`GET /users?${query}`, ann), 400, 'bad_query', /login route/);
  }
});

test('a role is changed only by an admin for somebody else, and a password by its holder', async (t) => {
  const api = await serve(t);
  const [ann, bo] = [await api.as('ann@x.test', 'secret'), await api.as('bo', 'hashed')];
  for (const [who, route, json] of [
    [ann, 'PATCH /users/1', { role: 'admin' }],
    [ann, 'PUT /users/1', { roles: ['admin'] }],
    [ann, 'PATCH /users/1', { permissions: ['all'] }],
    [bo, 'PATCH /users/2', { role: 'superadmin' }],
    [ann, 'PATCH /users/2', { password: 'mine now' }],
    [ann, 'PATCH /users/3', { password: 1234 }],
    [ann, 'PATCH /users/2', { email: 'mine@x.test' }],
    [ann, 'DELETE /users/2', {}],
  ] as const) {
    assertError(await api.call(route, { ...who, json }), 403, 'forbidden');
  }
  assert.deepEqual(api.onDisk().users, USERS);

  await api.ok('PUT /users/1', { ...ann, json: { name: 'Anne', role: 'user', password: '' } });
  assert.deepEqual(api.onDisk().users[0], { ...USERS[0], name: 'Anne' });
  await api.ok('PATCH /users/1', { ...ann, json: { password: 'new', email: 'anne@x.test' } });
  await api.as('anne@x.test', 'new');
  await api.ok('PATCH /users/1', { ...bo, json: { role: 'editor' } });
  assert.equal((await api.ok('GET /auth/profile', ann)).role, 'editor');
});

test("a new row inherits neither a deleted account's logins nor its rows", async (t) => {
  const api = await serve(t, { users: USERS, todos: [{ id: 1, userId: 4 }] });
  const cy = await api.as('cy', '1234');
  await api.ok('DELETE /users/3', cy);
  assert.equal((await api.ok('POST /users', { json: { username: 'di', password: 'pw' } })).id, 5);
  assert.equal(await api.status('GET /auth/profile', cy), 401);
});

test('an edit of the file counts at once', async (t) => {
  const api = await serve(t);
  const ann = await api.as('ann@x.test', 'secret');
  writeFileSync(
    api.dbFile,
    JSON.stringify({
      users: [
        { ...USERS[0], disabled: true },
        { id: 9, username: 'ed', password: 'pw' },
      ],
    }),
  );
  assert.equal(await api.status('GET /auth/profile', ann), 401);
  await api.as('ed', 'pw');
});

test('logins survive a restart, and never pass between a row and a stored account', async (t) => {
  const dataDir = scratchDir(t);
  const stored = await startMock(t, { dataDir });
  const demo = await stored.as('demo');
  const ann = await (await serve(t, undefined, { dataDir })).as('ann@x.test', 'secret');
  const rows = await serve(t, undefined, { dataDir });
  const statuses = (api: any) =>
    Promise.all([ann, demo].map((who) => api.status('GET /auth/profile', who)));
  assert.deepEqual(await statuses(rows), [200, 401]);
  assert.deepEqual(await statuses(await startMock(t, { dataDir })), [401, 200]);
});

test('notices suggest the flag, and count the rows that cannot log in', async (t) => {
  const without = await serve(t, undefined, { accountsFrom: undefined });
  assert.match(without.notices.join(), /add --accounts-from users/);
  const { notices } = await serve(t, { users: [...USERS, { id: 4 }, null, { ...USERS[0] }] });
  assert.match(notices.join(), /cannot log in: 3\./);
  await assert.rejects(serve(t, { people: [] }), /come from "users", but the lists are: people/);
});

test('stored accounts take an email, a text id and a bcrypt hash too', async (t) => {
  const accounts: any = [{ id: 'a3f1', email: 'ann@x.test', password: USERS[1]!.password }];
  const api = await startMock(t, { accounts });
  const { accessToken } = await api.ok('POST /auth', {
    json: { email: 'ann@x.test', password: 'hashed' },
  });
  assert.equal(claimsOf(accessToken).sub, 'a3f1');
  await api.ok('POST /users', { json: { email: 'bo@x.test', password: PASSWORD } });
  await api.login('bo@x.test');
  await assert.rejects(startMock(t, { accounts: [{ ...accounts[0], id: '1001' }] }), /id must be/);
});

test("a form's second password box is not saved, whatever it is called", async (t) => {
  const api = await serve(t);
  const boxes = ['confirmNewPassword', 'verifyPassword', 'confirm', 'pw2', 'confirmarSenha'];
  const form = (password: string) => ({
    password,
    ...Object.fromEntries(boxes.map((name) => [name, password])),
  });
  const others = { email: 'di@x.test', name: 'test', confirmTerms: true, passwordHint: 'exam' };
  const row = { ...others, id: 4, role: 'user' };
  assert.deepEqual(await api.ok('POST /users', { json: { ...others, ...form('test') } }), row);
  const di = await api.as('di@x.test', 'test');
  assert.deepEqual(await api.ok('PATCH /users/4', { ...di, json: form('second') }), row);
  assert.deepEqual(
    Object.keys(api.onDisk().users[3]).sort(),
    [...Object.keys(row), 'password'].sort(),
  );
});

test('copies of a password in the file are hidden, or pointed out', async (t) => {
  const hidden = ['password_digest', 'encrypted_password', 'reEnterPassword', 'confirmPass'];
  const shown = { id: 1, email: 'a@x.test', confirm: 'pw', mustChangePassword: true };
  const copies = Object.fromEntries(hidden.map((name) => [name, 'pw']));
  const api = await serve(t, {
    users: [{ ...shown, ...copies, password: 'pw' }],
    admins: [{ id: 1, username: 'root', password: 'pw' }],
  });
  assert.deepEqual(api.notices, [
    '"confirm" in users repeats a password, and is not hidden. Remove it from the file.',
    'The passwords in admins are not hidden: only the rows of users are accounts.',
  ]);
  assert.deepEqual(await api.ok('GET /users', await api.as('a@x.test', 'pw')), [shown]);
});

test('a login by filter is refused after a rewrite too, which reads brackets as text', async (t) => {
  const api = await serve(t, undefined, { routes: { '/api/*': '/$1' } });
  const ann = await api.as('ann@x.test', 'secret');
  assertError(await api.call('GET /api/users?password[]=wrong', ann), 400, 'bad_query');
});

test('the error for a broken file does not quote a password', async (t) => {
  for (const name of ['db.json', 'db.json5']) {
    const dbFile = scratchFile(t, { users: USERS }, name);
    const api = await startMock(t, { dbFile, accountsFrom: 'users' });
    writeFileSync(dbFile, '{ "users": [{ "password": 12345678901234567891 }] }');
    const answer = await api.call('GET /users');
    assertError(answer, 503, 'data_file', /line 1.*too large/);
    assert.doesNotMatch(answer.text, /1234567890/);
  }
});

test("a name cannot be an account's id, as a sign-up or an edit would then choose the id", async (t) => {
  await assert.rejects(serve(t, undefined, { idField: 'email' }), /--id email does not go with/);
});
