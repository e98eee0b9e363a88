import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scratchFile } from '../mock.fixture';
import { readArguments, UsageError } from './arguments';

const optionsOf = (line: string) => readArguments(line.split(' ')).options!;

test('each flag sets its option', () => {
  const options = optionsOf(
    'mock db.json -p 0 --host ::1 --dialect body --snake-case --access-ttl 30s --refresh-ttl 1.1h ' +
      '--no-rotation --grace 0 --allow-origin http://a.test --allow-origin=https://b.test ' +
      '--cookie-domain a.test --memory',
  );
  assert.deepEqual(JSON.parse(JSON.stringify(options)), {
    dbFile: 'db.json',
    port: 0,
    host: '::1',
    dialect: 'body',
    snakeCase: true,
    accessTtl: 30,
    refreshTtl: 3960,
    rotation: false,
    grace: 0,
    allowOrigins: ['http://a.test', 'https://b.test'],
    cookieDomain: 'a.test',
  });
});

test('a time takes any of its units', () => {
  const seconds = ['45', '15m', '2H', '7d'].map((time) => optionsOf(`demo --grace ${time}`).grace);
  assert.deepEqual(seconds, [45, 900, 7200, 604_800]);
});

test('a wrong command line is refused with its cause', () => {
  for (const [line, message] of [
    ['--memory', /command is missing/],
    ['serve', /"serve" is not a command/],
    ['demo db.json', /Unexpected argument "db.json"/],
    ['mock --prot 1', /Unknown flag --prot\./],
    ['mock --port', /--port.*missing/],
    ['mock --port 70000', /--port must be a whole number from 0 to 65535, not "70000"/],
    ['mock --port=', /--port must be/],
    ['mock --dialect soap', /--dialect must be one of bearer, /],
    ['mock --access-ttl 0', /--access-ttl must be a time such as 30s/],
    ['mock --access-ttl 500ms', /not "500ms"/],
    ['mock --allow-origin a.test', /--allow-origin must be origins such as http:/],
    ['mock --memory --data-dir x', /contradict/],
  ] as const) {
    const fits = (error: Error) => error instanceof UsageError && message.test(error.message);
    assert.throws(() => optionsOf(line), fits, line);
  }
});

test('a wrong accounts or rules file is reported by its name', (t) => {
  const path = scratchFile(t, [{ username: 'ann' }], 'team.json');
  const read = (flag: string) => () => readArguments(['mock', flag, path]);
  assert.throws(read('--accounts'), /team\.json: account 1: password must be/);
  assert.throws(read('--rules'), /team\.json: rules must be an object/);
});

test("json-server's flags are taken in each of their spellings", () => {
  const expected = {
    dbFile: 'db.json',
    port: 4,
    host: '::1',
    routes: 'r.json',
    staticDirs: ['s'],
    latency: 5,
    idField: '_id',
    foreignKeySuffix: '_id',
    readOnly: true,
  };
  for (const line of [
    'mock --watch db.json --port 4 --host ::1 --routes r.json --static s --delay 5 --id _id --foreignKeySuffix _id --read-only --quiet',
    'mock -w db.json -p 4 -H ::1 -r r.json -s s -d 5 -i _id --fks _id --ro -q',
    'mock -wq db.json -p=4 -h ::1 --r=r.json -ss -d5 --i _id --fks=_id --readOnly true --no-watch',
  ]) {
    const { options, quiet }: any = readArguments(line.split(' '));
    assert.deepEqual(
      JSON.parse(JSON.stringify(options)),
      { ...expected, dataDir: '.mock-data', rotation: true },
      line,
    );
    assert.ok(quiet);
  }
  assert.equal(readArguments(['mock', '-h', 'db.json']).name, 'help');
});

test('version 1 takes its port and host from the environment', () => {
  const read = (line: string) =>
    readArguments(line.split(' '), { PORT: '8', HOST: '::1' }).options!;
  const { jsonServer, port, host } = read('mock db.json --json-server 1');
  assert.deepEqual([jsonServer, port, host], [1, 8, '::1']);
  assert.equal(read('mock db.json --json-server 0.17').port, undefined);
});

test("json-server's other flags, and flags that need a file, get advice", () => {
  for (const [line, message] of [
    ['mock db.json -m auth.js', /-m is not supported.*--accounts-from/],
    ['mock db.json --middlewares a.js b.js', /runs no middleware/],
    ['mock db.json -S snaps', /copy the file/],
    ['mock db.json --nc', /--allow-origin/],
    ['mock db.json --no-gzip', /never compresses/],
    ['mock https://example.com/db.json', /Save it as a file/],
    ['mock db.json --json-server 2', /must be 0.17 or 1/],
    ['mock --accounts-from users', /a file of your own/],
  ] as const) {
    const fits = (error: Error) => error instanceof UsageError && message.test(error.message);
    assert.throws(() => optionsOf(line), fits, line);
  }
});

test('a config file gives flags, and the command line wins', (t) => {
  const config = scratchFile(t, {
    port: 4,
    delay: '5',
    readOnly: true,
    'accounts-from': 'users',
    middlewares: ['a.js'],
    noCors: false,
  });
  const { options, notices }: any = readArguments([
    'mock',
    'db.json',
    '-c',
    config,
    '-p',
    '6',
    '--ro=false',
  ]);
  assert.deepEqual(
    [options.port, options.latency, options.readOnly, options.accountsFrom],
    [6, 5, false, 'users'],
  );
  assert.match(
    notices.join('\n'),
    /^"middlewares" in .* has no effect. The mock runs no middleware.*$/,
  );
  assert.throws(
    () => readArguments(['mock', '-c', scratchFile(t, { port: [1] })]),
    /port must be text or a number/,
  );
});

test('a wrong value is reported where it was given', (t) => {
  const line = ['mock', 'db.json', '--json-server', '1'];
  const withConfig = [...line, '-c', scratchFile(t, { delay: 'soon' })];
  assert.throws(() => readArguments(withConfig, {}), { message: /^delay in .*\.json must be/ });
  assert.throws(() => readArguments([...withConfig, '-d', 'x'], {}), { message: /^--delay must/ });
  assert.throws(() => readArguments(line, { PORT: 'x' }), { message: /^\$PORT must be/ });
});
