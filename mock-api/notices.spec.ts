import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import type { MockApiOptions } from './index';
import { scratchDir, scratchFile, startMock } from './mock.fixture';

async function noticesOf(t: TestContext, rules: MockApiOptions['rules']) {
  const lines: string[] = [];
  await startMock(t, {
    dbFile: scratchFile(t, { posts: [{ id: 1, authorId: 1 }], drafts: [] }),
    accounts: [{ username: 'ann', password: 'pw', role: 'editor' }],
    rules,
    log: (line) => lines.push(line),
  });
  return lines;
}

test('rules that fit the accounts and the rows start quietly', async (t) => {
  const posts = { read: ['editor'], write: 'owner' as const, ownerField: 'authorId' };
  assert.deepEqual(await noticesOf(t, { posts, drafts: { read: 'owner' } }), []);
});

test('a role that no account has is pointed out, once', async (t) => {
  assert.deepEqual(await noticesOf(t, { posts: { read: ['EDITOR'], write: ['EDITOR'] } }), [
    'The rules name the role "EDITOR", but the accounts have only ["editor"].',
  ]);
});

test('an owner field that no row has is pointed out', async (t) => {
  assert.deepEqual(await noticesOf(t, { posts: { read: 'owner' } }), [
    'Nothing in posts has a userId, so nobody owns it. Set ownerField in its rule.',
  ]);
});

test('a static folder from which nothing can be served is pointed out', async (t) => {
  const [dataDir, file, lines] = [scratchDir(t), scratchFile(t, ''), [] as string[]];
  const staticDirs = [file, dataDir, scratchDir(t)];
  await startMock(t, { dataDir, staticDirs, log: (line) => lines.push(line) });
  assert.deepEqual(lines, [
    `There is no folder ${file} to serve files from.`,
    `Nothing in ${dataDir} is served, as it is part of the data folder. Choose another --data-dir.`,
  ]);
});

test("a chosen path that takes a collection's route is pointed out", async (t) => {
  const lines: string[] = [];
  await startMock(t, {
    dbFile: scratchFile(t, { users: [], sessions: [] }),
    accountsFrom: 'users',
    prefix: '/api',
    loginPath: '/api/sessions',
    signUpPath: '/users',
    log: (line) => lines.push(line),
  });
  assert.deepEqual(lines, [
    'POST /sessions is the login, so it adds nothing to the collection sessions.',
  ]);
});
