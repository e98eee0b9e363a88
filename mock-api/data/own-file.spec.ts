import assert from 'node:assert/strict';
import {
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { test, type TestContext } from 'node:test';
import { assertError, idsOf, PASSWORD, scratchFile, startMock } from '../mock.fixture';

const BLOG = {
  posts: [
    { id: 1, title: 'Café', views: 10, author: { name: 'Zoë' } },
    { id: 2, title: 'Tea', views: 30, author: { name: 'Bo' } },
  ],
  comments: [
    { id: 'a', postId: 1 },
    { id: 'b', postId: 2 },
    { id: 'orphan', postId: 99 },
    { id: 'loose', postId: null },
  ],
  profile: { name: 'Blog' },
};

async function serve(t: TestContext, content: unknown) {
  const [dbFile, notices] = [scratchFile(t, content), [] as string[]];
  const api = await startMock(t, { dbFile, log: (line) => notices.push(line) });
  const demo = await api.as('demo');
  const ask = (route: string, json?: unknown) => api.ok(route, { ...demo, json });
  const onDisk = () => JSON.parse(readFileSync(dbFile, 'utf8'));
  return { api, demo, ask, dbFile, onDisk, notices };
}

test("the collections need a login, and json-server's queries work", async (t) => {
  const { api, ask, dbFile } = await serve(t, {
    ...BLOG,
    städte: [{ id: 'a b' }],
    tags: ['x', null],
  });
  const original = readFileSync(dbFile);
  assert.equal(await api.status('GET /posts'), 401);
  for (const [path, ids] of [
    ['/posts?author.name=Bo', [2]],
    ['/posts?id=1&id=2', [1, 2]],
    ['/posts?id[]=2', [2]],
    ['/posts?views_gte=20', [2]],
    ['/posts?title_like=^ca', [1]],
    ['/posts?q=tea', [2]],
    ['/posts?_sort=views&_order=desc', [2, 1]],
    ['/posts?_start=1&_end=2', [2]],
    ['/posts/2/comments', ['b']],
    ['/st%C3%A4dte', ['a b']],
  ] as const) {
    assert.deepEqual(idsOf(await ask(`GET ${path}`)), ids, path);
  }
  assert.deepEqual(idsOf((await ask('GET /posts/1?_embed=comments')).comments), ['a']);
  const expanded = await ask('GET /comments?_expand=post');
  assert.deepEqual(
    expanded.map(({ post }: any) => post?.id),
    [1, 2, undefined, undefined],
  );
  assert.deepEqual(await ask('GET /st%C3%A4dte/a%20b'), { id: 'a b' });
  assert.deepEqual(await ask('GET /tags'), ['x', null]);
  assert.deepEqual(await ask('GET /profile'), BLOG.profile);
  await api.ok('POST /_mock/reset');
  assert.deepEqual(readFileSync(dbFile), original);
});

test('changes are in the file once answered, and touch nothing else', async (t) => {
  const { api, demo, ask, onDisk, notices } = await serve(t, { ...BLOG, version: 3, auth: [] });
  assert.match(notices.join(), /"version" stays in the file.*"auth" stays/);
  const made = await api.call('POST /posts', { ...demo, json: { title: 'New' } });
  assert.deepEqual([made.status, made.headers['location']], [201, '/posts/3']);
  const comment = await ask('POST /posts/3/comments', {});
  assertError(await api.call('POST /posts', { ...demo, json: { id: '3' } }), 409, 'duplicate_id');
  await ask('PUT /posts/2', { id: 9, title: 'Replaced' });
  await ask('PATCH /profile', { open: true });
  await ask('DELETE /posts/1');
  assert.deepEqual(onDisk(), {
    posts: [
      { id: 2, title: 'Replaced' },
      { id: 3, title: 'New' },
    ],
    comments: [...BLOG.comments.slice(1), { id: comment.id, postId: 3 }],
    profile: { name: 'Blog', open: true },
    version: 3,
    auth: [],
  });
});

test('a users collection keeps its route and its rows; accounts move to /auth/users', async (t) => {
  const own = { users: [{ id: 1, name: 'Own' }], posts: [{ id: 1, userId: 1 }] };
  const { api, ask, onDisk, notices } = await serve(t, own);
  assert.match(notices.join(), /accounts are at \/auth\/users/);
  assert.deepEqual(await ask('GET /users'), own.users);
  assert.deepEqual((await ask('GET /posts/1?_expand=user')).user, own.users[0]);
  assert.match((await ask('GET /users/secret')).msg, /secret/);
  await api.ok('POST /auth/users', { json: { username: 'ann', password: PASSWORD } });
  await api.ok('DELETE /auth/users/1', await api.as('admin'));
  assert.deepEqual(onDisk(), own);
});

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
for (const [form, save] of Object.entries({
  'a BOM': (text: string) => Buffer.from(`\uFEFF${text}`),
  'CRLF and tabs': (text: string) =>
    Buffer.from(text.replace(/\n/g, '\r\n').replace(/ {2}/g, '\t')),
  'UTF-16 LE': (text: string) => utf16(`\uFEFF${text}`),
  'UTF-16 BE': (text: string) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 and no BOM': utf16,
})) {
  test(`a file with ${form} is read, and saved the same way`, async (t) => {
    const bytesOf = (name: string) => save(`${JSON.stringify({ profile: { name } }, null, 2)}\n`);
    const { ask, dbFile } = await serve(t, bytesOf('Zoë 😀'));
    assert.deepEqual(await ask('GET /profile'), { name: 'Zoë 😀' });
    await ask('PUT /profile', { name: 'Jürgen' });
    assert.deepEqual(readFileSync(dbFile), bytesOf('Jürgen'));
  });
}

test('a broken file is reported with its line, and left as it is', async (t) => {
  for (const [content, message] of [
    ['{\n"a": [\n{"id": 1}\n{"id": 2}]}', /db\.json: line 4, column 1: .*comma expected/],
    ['{\r\n"a": [1,\r\n]}', /line 3, column 1: not valid JSON \(remove the comma before ]\)/],
    ['{\n// note\n"a": []}', /line 2.*remove the comment, or end the name in \.json5/],
    ['{"a": [],\n"a": []}', /line 2.*"a" appears twice/],
    ['{"a": [\n{"id": 9007199254740993}]}', /line 2.*too large to keep exactly/],
    [Buffer.from('{\n"a": ["Café"]}', 'latin1'), /line 2 is not valid UTF-8/],
    ['', /it is empty/],
    ['[]', /an object of collections/],
    ['{"a": [], "A": []}', /would share a route/],
  ] as const) {
    const dbFile = scratchFile(t, content);
    await assert.rejects(startMock(t, { dbFile }), message);
    assert.deepEqual(readFileSync(dbFile), Buffer.from(content));
  }
});

test('a missing file, and one over 20 MB, are refused', async (t) => {
  const dbFile = scratchFile(t, '');
  await assert.rejects(startMock(t, { dbFile: `${dbFile}x` }), /no such file/);
  truncateSync(dbFile, 20 * 1024 * 1024 + 1);
  await assert.rejects(startMock(t, { dbFile }), /limit of 20 MB/);
});

test('an edit while the server runs is taken in; a broken one is not overwritten', async (t) => {
  const { api, demo, ask, dbFile, onDisk } = await serve(t, BLOG);
  await ask('GET /posts');
  writeFileSync(dbFile, '{\n"tags": [');
  assertError(await api.call('POST /posts', demo), 503, 'data_file', /line 2/);
  assert.equal(readFileSync(dbFile, 'utf8'), '{\n"tags": [');
  writeFileSync(dbFile, '{"tags": [{"id": 1}]}');
  await ask('POST /tags', {});
  assert.deepEqual(idsOf(await ask('GET /tags')), [1, 2]);
  assert.deepEqual(Object.keys(onDisk()), ['tags']);
});

test('an edit that keeps the size and the time of the file is not overwritten', async (t) => {
  const { ask, dbFile, onDisk } = await serve(t, BLOG);
  const backdate = () => utimesSync(dbFile, 1e9, 1e9);
  backdate();
  const { ctimeMs } = statSync(dbFile);
  await ask('GET /posts');
  writeFileSync(dbFile, JSON.stringify(BLOG).replace('Tea', 'Rum'));
  // The clock of a file system may tick only every few milliseconds.
  do backdate();
  while (statSync(dbFile).ctimeMs === ctimeMs);
  await ask('POST /comments', {});
  assert.equal(onDisk().posts[1].title, 'Rum');
});

test('a symbolic link stays a link', { skip: process.platform === 'win32' }, async (t) => {
  const target = scratchFile(t, { tags: [] });
  const dbFile = `${target}.link`;
  symlinkSync(target, dbFile);
  const api = await startMock(t, { dbFile });
  await api.ok('POST /tags', await api.as('demo'));
  assert.ok(lstatSync(dbFile).isSymbolicLink());
  assert.deepEqual(JSON.parse(readFileSync(target, 'utf8')), { tags: [{ id: 1 }] });
});

test('where the owner field is the id, an account gets one row and no duplicate', async (t) => {
  const api = await startMock(t, {
    dbFile: scratchFile(t, { users: [{ id: 1, name: 'Demo' }] }),
    rules: { users: { read: 'owner', write: 'owner', ownerField: 'id' } },
  });
  assertError(await api.call('POST /users', await api.as('demo')), 409, 'duplicate_id');
  assert.deepEqual(await api.ok('POST /users', await api.as('admin')), { id: 4 });
});

test("without the flag, version 1's parameters get a 400 that names it", async (t) => {
  const rows = [{ id: 1, opt_in: 'yes', 'dc:in': 'x' }, { id: 2 }];
  const { api, demo, ask, onDisk } = await serve(t, { ...BLOG, rows });
  for (const route of [
    'GET /posts?_page=1&_per_page=1',
    'GET /posts?_sort=title,-views',
    'GET /posts?views:gt=10',
    'GET /posts?views_gt=10',
    'GET /posts?id_in=1,2',
    'GET /posts?author.name:contains=o',
    'GET /posts?_where={}',
    'GET /comments?_embed=post',
    'GET /comments/a?_embed=post',
    'DELETE /posts/1?_dependent=likes',
  ]) {
    assertError(await api.call(route, demo), 400, 'bad_query', /--json-server 1/);
  }
  assert.deepEqual(onDisk().posts, BLOG.posts);
  assert.deepEqual(idsOf(await ask('GET /rows?opt_in=yes&dc:in=x&logged_in=1')), [1]);
});

test('a file that looks like one of version 1 gets a notice', async (t) => {
  assert.match((await serve(t, { posts: [{ id: '1' }] })).notices.join(), /add --json-server 1/);
  assert.doesNotMatch((await serve(t, BLOG)).notices.join(), /json-server 1/);
});

test('version 1 takes JSON under any label, and _delay is no filter', async (t) => {
  const api = await startMock(t, { dbFile: scratchFile(t, { posts: [] }), jsonServer: 1 });
  const demo = await api.as('demo');
  const post = await api.ok('POST /posts', {
    ...demo,
    json: { a: 1 },
    headers: { 'Content-Type': 'text/plain' },
  });
  assert.deepEqual(await api.ok('GET /posts?_delay=1', demo), [{ a: 1, id: post.id }]);
});

test('any key without a slash gets a route', async (t) => {
  const names = ['สินค้า', '@items', 'a+b (c)', '100%', 'what?', 'constructor', ':id', '*'];
  const { api, demo, ask } = await serve(t, Object.fromEntries(names.map((name) => [name, []])));
  for (const name of names) {
    const { headers } = await api.call(`POST /${encodeURIComponent(name)}`, {
      ...demo,
      json: { name },
    });
    assert.deepEqual(await ask(`GET ${headers['location']}`), { id: 1, name });
  }
});

test('a key without a route is in no join either', async (t) => {
  const { ask } = await serve(t, { posts: [{ id: 1 }], auth: [{ postId: 1, key: 'hidden' }] });
  assert.deepEqual(await ask('GET /posts/1?_embed=auth'), { id: 1, auth: [] });
});

test('a photo of several megabytes is saved', async (t) => {
  const { ask, onDisk } = await serve(t, BLOG);
  const photo = 'x'.repeat(9 * 1024 * 1024);
  await ask('PATCH /profile', { photo });
  assert.ok(onDisk().profile.photo === photo);
});

test('a minified file stays so, and an indent gives way to the size limit', async (t) => {
  const minified = await serve(t, '{"tags":[{"id":1}]}');
  await minified.ask('POST /tags', {});
  assert.equal(readFileSync(minified.dbFile, 'utf8'), '{"tags":[{"id":1},{"id":2}]}');

  // 30,000 values at a depth of 100 take 24 MB with this indent.
  const grid = `${'['.repeat(100)}${'0,'.repeat(30_000)}0${']'.repeat(100)}`;
  const { ask, onDisk } = await serve(t, `{\n        "grid": ${grid},\n        "tags": []\n}`);
  await ask('POST /tags', {});
  assert.deepEqual(onDisk(), { grid: JSON.parse(grid), tags: [{ id: 1 }] });
});

test('a file at the limit of nesting works, and a deeper one is refused', async (t) => {
  const nested = (depth: number) =>
    `{"a":[{"id":1,"b":${'['.repeat(depth - 3)}"x"${']'.repeat(depth - 3)}}]}`;
  const { ask } = await serve(t, nested(1000));
  assert.equal((await ask('GET /a?q=x')).length, 1);
  await ask('POST /a', {});
  for (const name of ['db.json', 'db.json5']) {
    await assert.rejects(
      startMock(t, { dbFile: scratchFile(t, nested(10_000), name) }),
      /limit of 1000 levels/,
    );
  }
});

for (const [name, text, loss, saved] of [
  [
    'db.json5',
    "{\n  // Mine\n  tags: [{ id: 1, url: 'http://a' },],\n}\n",
    /drops its comments\./,
    "url: 'http://a'",
  ],
  ['db.json5', '{tags: [{ id: 1, a: 1, a: 2 }]}', /drops the earlier values/, 'a:2'],
  ['db.json', '{"tags": [\n{"id": 1, "a": 1, "a": 2}]}', /such as "a" in line 2/, '"a": 2'],
] as const) {
  test(`${name}: what saving drops is announced, and kept in a copy (${loss.source})`, async (t) => {
    const [dbFile, notices] = [scratchFile(t, text, name), [] as string[]];
    writeFileSync(`${dbFile}.bak`, 'An older copy');
    const api = await startMock(t, { dbFile, log: (line) => notices.push(line) });
    assert.match(notices[0]!, loss);
    assert.ok(notices[0]!.endsWith(`${name}.2.bak.`));
    const demo = await api.as('demo');
    for (const id of [2, 3]) assert.deepEqual(await api.ok('POST /tags', demo), { id });
    assert.ok(readFileSync(dbFile, 'utf8').includes(saved));
    assert.equal(readFileSync(`${dbFile}.2.bak`, 'utf8'), text);
    assert.equal(readFileSync(`${dbFile}.bak`, 'utf8'), 'An older copy');
    assert.equal(readdirSync(dirname(dbFile)).length, 3);
  });
}

test('a broken db.json5 is reported with its line', async (t) => {
  for (const [content, message] of [
    ['{\na: [1 2]}', /line 2, column 7: not valid JSON5/],
    ["{a: ['9007199254740993',\n9007199254740993]}", /line 2: .*too large to keep exactly/],
  ] as const) {
    await assert.rejects(startMock(t, { dbFile: scratchFile(t, content, 'db.json5') }), message);
  }
});

test('a script makes the data, and is never written to', async (t) => {
  for (const [name, code] of [
    ['db.js', 'module.exports = () => ({ posts: [{ id: 1 }] });'],
    ['db.cjs', 'module.exports = { posts: [{ id: 1 }] };'],
    ['db.mjs', 'export default async () => ({ posts: [{ id: 1 }] });'],
  ]) {
    const dbFile = scratchFile(t, code, name);
    const api = await startMock(t, { dbFile });
    const demo = await api.as('demo');
    await api.ok('POST /posts', demo);
    assert.deepEqual(idsOf(await api.ok('GET /posts', demo)), [1, 2]);
    assert.equal(readFileSync(dbFile, 'utf8'), code);
  }
  for (const [code, message] of [
    ['throw new Error("no faker")', /db\.js: no faker/],
    ['module.exports = () => {}', /must export a function that returns/],
  ] as const) {
    await assert.rejects(startMock(t, { dbFile: scratchFile(t, code, 'db.js') }), message);
  }
});

test('read-only refuses changes to the data, and lets people log in', async (t) => {
  const dbFile = scratchFile(t, { users: [{ id: 1, username: 'demo', password: PASSWORD }] });
  const api = await startMock(t, { dbFile, readOnly: true, accountsFrom: 'users' });
  const demo = await api.as('demo');
  await api.ok('GET /users', demo);
  for (const route of ['POST /users', 'PATCH /users/1', 'DELETE /users/1']) {
    assertError(await api.call(route, demo), 403, 'read_only');
  }
});

test('with another id field, joins go by that field', async (t) => {
  const dbFile = scratchFile(t, { posts: [{ _id: 1 }], comments: [] });
  const api = await startMock(t, { dbFile, idField: '_id' });
  const demo = await api.as('demo');
  await api.ok('POST /posts/1/comments', demo);
  assert.deepEqual(await api.ok('GET /posts/1?_embed=comments', demo), {
    _id: 1,
    comments: [{ _id: 1, postId: 1 }],
  });
});

test('a collection that the rules leave out says so', async (t) => {
  const rules = { posts: { read: ['ADMIN'] } };
  const api = await startMock(t, { dbFile: scratchFile(t, BLOG), rules });
  const demo = await api.as('demo');
  assertError(await api.call('GET /posts', demo), 403, 'forbidden', /read posts\.$/);
  assertError(await api.call('POST /posts', demo), 403, 'forbidden', /write posts: no rule/);
  assertError(await api.call('GET /comments', demo), 403, 'forbidden', /read comments: no rule/);
});
