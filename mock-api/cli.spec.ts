import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runCli } from './cli.fixture';
import { scratchDir, scratchFile, startMock } from './mock.fixture';

// Windows has no signal that a process can catch from another.
const skip = process.platform === 'win32';

test('--help and --version print and succeed', async (t) => {
  const [help, version] = await Promise.all(['--help', '-v'].map((f) => runCli(t, [f]).exited));
  assert.deepEqual([help!.code, version!.code], [0, 0]);
  assert.match(help!.stdout, /ngx-jwt-session mock \[db\.json\]/);
  const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  assert.equal(version!.stdout, `${manifest.version}\n`);
});

test('a wrong flag exits with 2 and points to the help', async (t) => {
  const { code, stderr } = await runCli(t, ['mock', '--prot']).exited;
  assert.deepEqual([code, stderr], [2, 'Unknown flag --prot.\nSee: ngx-jwt-session --help\n']);
});

test('a busy port exits with 1 and one line', async (t) => {
  const { port } = await startMock(t);
  const { code, stderr } = await runCli(t, ['mock', `--port=${port}`]).exited;
  assert.equal(code, 1);
  assert.match(stderr, new RegExp(`^Port ${port} is already in use.*--port\\.\\n$`));
});

test('it serves a file with given accounts and rules, and logs each request', async (t) => {
  const cwd = scratchDir(t);
  const args = [
    ...['mock', scratchFile(t, { posts: [] }), '--port=0', '--access-ttl=2m'],
    ...['--accounts', scratchFile(t, [{ username: 'ann', password: 'pw', role: 'EDITOR' }])],
    ...['--rules', scratchFile(t, { posts: { read: 'public', write: ['EDITOR'] } })],
  ];
  const server = runCli(t, args, { cwd });
  const api = await server.ready();
  await server.printed(/^Log in with POST \/auth\.$/m);
  const { accessToken: token, expiresIn } = await api.login('ann', 'pw');
  assert.equal(expiresIn, 120);
  await api.ok('POST /posts', { token });
  assert.deepEqual(await api.ok('GET /posts'), [{ id: 1 }]);
  await server.printed(/POST \/posts 201 \d+ ms \(ann\)\n/);
  assert.equal(readFileSync(join(cwd, '.mock-data', '.gitignore'), 'utf8'), '*\n');
  server.child.kill();
  await server.exited;
});

for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  test(`${signal} stops it cleanly, even while an answer is held`, { skip }, async (t) => {
    const server = runCli(t, ['mock', '--port=0', '--memory']);
    const api = await server.ready();
    await api.fault({ path: '/auth', hold: 600_000 });
    const held = assert.rejects(api.login());
    while ((await api.counts()).logins === 0);
    server.child.kill(signal);
    const { code, stderr } = await server.exited;
    assert.deepEqual([code, stderr], [0, '']);
    await held;
  });
}

test("a json-server project's start script works, and its own files stay private", async (t) => {
  const cwd = scratchDir(t);
  for (const [name, content] of Object.entries({
    'db.json5': '{ posts: [{ id: 1 }] }',
    'routes.json': '{ "/api/*": "/$1" }',
    'team.json': '[{ "username": "ann", "password": "pw" }]',
    'json-server.json': '{ "port": 0, "routes": "routes.json", "static": "./" }',
    'logo.svg': '<svg/>',
  })) {
    writeFileSync(join(cwd, name), content);
  }
  const server = runCli(t, ['mock', '--watch', 'db.json5', '--accounts', 'team.json'], { cwd });
  const api = await server.ready();
  const { accessToken: token } = await api.login('ann', 'pw');
  assert.deepEqual(await api.ok('GET /api/posts', { token }), [{ id: 1 }]);
  assert.equal((await api.call('GET /logo.svg')).text, '<svg/>');
  for (const name of ['db.json5', 'team.json', 'json-server.json', '.mock-data/state.json']) {
    assert.equal(await api.status(`GET /${name}`, { token }), 404, name);
  }
  server.child.kill();
  await server.exited;
});
