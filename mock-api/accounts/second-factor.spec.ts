import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test, type TestContext } from 'node:test';
import { URI } from 'otpauth';
import { assertError, claimsOf, idsOf, PASSWORD, scratchFile, startMock } from '../mock.fixture';

const MFA = { username: 'mfa', password: PASSWORD };
const RELEASED = readFileSync(new URL('../storage/state-v1.fixture.json', import.meta.url), 'utf8');

async function start(t: TestContext, options = {}) {
  const api = await startMock(t, options);
  return {
    ...api,
    challenge: async (username = 'mfa') => (await api.login(username)).challenge,
    code: async () => (await api.ok('GET /_mock/mfa')).code,
    finish: (challenge: string, code: unknown) =>
      api.call('POST /auth/mfa', { json: { challenge, code } }),
  };
}

test('in every dialect the password gives a challenge, and the code a login', async (t) => {
  const api = await start(t);
  for (const [dialect, route, status] of [
    ['bearer', 'POST /auth', 200],
    ['body', 'POST /auth/login', 200],
    ['header', 'POST /auth/login', 200],
    ['cookie', 'POST /auth/login', 200],
    ['refresh-cookie', 'POST /auth/login', 200],
    ['sliding', 'POST /auth/login', 200],
    ['oauth2', 'POST /oauth/token', 403],
  ] as const) {
    await api.set({ dialect });
    await api.ok('DELETE /_mock/log');
    const first = await api.call(route, { form: { grant_type: 'password', ...MFA } });
    assert.deepEqual([first.status, first.body.mfaRequired], [status, true], dialect);
    assert.equal((await api.counts()).logins, 0);

    const form = { challenge: first.body.challenge, code: await api.code() };
    const { body, headers } = await api.call('POST /auth/mfa', { form });
    const profile = await api.ok('GET /auth/profile', {
      token: body.accessToken ?? body.access_token ?? headers['access-token'],
      headers: {
        Cookie: (headers['set-cookie'] ?? []).map((c: string) => c.split(';')[0]).join(';'),
      },
    });
    assert.equal(profile.username, 'mfa', dialect);
  }
});

test("the code is RFC 6238's for the server's clock, and lasts one more period", async (t) => {
  const api = await start(t, { clockOffset: 3000 });
  t.mock.timers.enable({ apis: ['Date'], now: 1_800_000_010_000 });
  const { code, expiresIn, uri } = await api.ok('GET /_mock/mfa');
  const counter = Buffer.alloc(8);
  counter.writeBigUInt64BE(1_800_003_010n / 30n);
  const mac = createHmac('sha1', URI.parse(uri).secret.bytes).update(counter).digest();
  const number = mac.readUInt32BE(mac[19]! & 15) & 0x7fffffff;
  assert.deepEqual([code, expiresIn], [String(number % 1e6).padStart(6, '0'), 20]);

  await api.set({ clockOffset: 3060 });
  assertError(await api.finish(await api.challenge(), code), 401, 'invalid_code');
  await api.set({ clockOffset: 3030 });
  const spaced = `${code.slice(0, 3)} ${code.slice(3)}`;
  assert.equal((await api.finish(await api.challenge(), spaced)).status, 200);
});

test('a challenge and a code each open one login', async (t) => {
  const api = await start(t);
  const [challenge, code] = [await api.challenge(), await api.code()];
  assert.equal((await api.finish(challenge, Number(code))).status, 200);
  assertError(await api.finish(await api.challenge(), code), 401, 'invalid_code');
  assertError(await api.finish(challenge, await api.code()), 401, 'invalid_challenge');
});

test('a challenge takes five attempts, and the account ten in a minute', async (t) => {
  const api = await start(t);
  for (let round = 0; round < 2; round++) {
    const challenge = await api.challenge();
    for (const code of ['12345', 'abcdef', '１２３４５６', '1234567']) {
      assertError(await api.finish(challenge, code), 401, 'invalid_code');
    }
    assertError(await api.finish(challenge, '0'), 401, 'invalid_challenge', /Too many/);
    assertError(await api.finish(challenge, await api.code()), 401, 'invalid_challenge');
  }
  const challenge = await api.challenge();
  assertError(await api.finish(challenge, await api.code()), 429, 'too_many_attempts');
  await api.set({ clockOffset: 61 });
  assert.equal((await api.finish(challenge, await api.code())).status, 200);
});

test('a challenge is no token, and lapses after five minutes or with its account', async (t) => {
  const api = await start(t);
  const old = await api.challenge();
  assert.equal(await api.status('GET /todos', { token: old }), 401);
  await api.set({ clockOffset: 300 });
  assertError(await api.finish(old, await api.code()), 401, 'invalid_challenge');
  const challenge = await api.challenge();
  await api.ok('PATCH /users/5', { ...(await api.as('admin')), json: { disabled: true } });
  assertError(await api.finish(challenge, await api.code()), 401, 'invalid_challenge');
});

test('given accounts need no code, whatever their name and id', async (t) => {
  const api = await start(t, { accounts: [{ ...MFA, id: 5 }] });
  assert.ok((await api.login('mfa')).accessToken);
  assertError(await api.call('GET /_mock/mfa'), 404, 'not_found');
});

test('a folder of 0.1.0 gains the account, and keeps its logins and what an admin did', async (t) => {
  const before = JSON.parse(RELEASED);
  before.accounts[0].role = 'MODERATOR';
  before.accounts.splice(1, 1);
  Object.values<any>(before.logins)[0].accountId = 1;
  const dataDir = dirname(scratchFile(t, before, 'state.json'));
  const api = await start(t, { dataDir });
  const after = JSON.parse(readFileSync(join(dataDir, 'state.json'), 'utf8'));
  assert.deepEqual(idsOf(after.accounts), [1, 3, 4, 5, 1001]);
  assert.equal(after.accounts[0].role, 'MODERATOR');
  assert.deepEqual([after.logins, after.data], [before.logins, before.data]);
  assert.ok(await api.challenge());
});

test('whoever signed up as "mfa" keeps the name, and needs no code', async (t) => {
  const dataDir = dirname(scratchFile(t, RELEASED.replace('"ann"', '"MFA"'), 'state.json'));
  for (let run = 0; run < 2; run++) {
    const lines: string[] = [];
    const api = await start(t, { dataDir, log: (line: string) => lines.push(line) });
    assert.match(lines.join(), /the account that needs a code is "mfa-2"/);
    assert.equal(claimsOf((await api.login('mfa')).accessToken).sub, '1001');
    const { body } = await api.finish(await api.challenge('mfa-2'), await api.code());
    assert.equal(claimsOf(body.accessToken).sub, '5');
    await api.close();
  }
});
