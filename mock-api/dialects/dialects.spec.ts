import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertError, DEMO, startMock, type Answer, type Sent } from '../mock.fixture';

const SECRET = 'GET /users/secret';
const WRONG = { ...DEMO, password: 'wrong' };

/** What a browser would send back after this answer. */
function withCookies({ headers }: Answer, xsrf = true): Sent {
  const pairs: string[] = headers['set-cookie'].map((cookie: string) => cookie.split(';')[0]);
  const token = pairs.find((pair) => pair.startsWith('XSRF-TOKEN='))!.split('=')[1]!;
  return { headers: { Cookie: pairs.join('; '), ...(xsrf && { 'X-XSRF-TOKEN': token }) } };
}

type Step = (grant: Answer) => [route: string, sent: Sent];
const bearerOf = ({ body }: Answer): Sent => ({ token: body.accessToken });
const refreshHeader = ({ headers }: Answer) => ({
  headers: { 'Refresh-Token': headers['refresh-token'] },
});
const slid = ({ headers, body }: Answer) => ({
  token: headers['access-token'] ?? body.accessToken,
});
const cookieSteps = {
  refresh: ((grant) => ['POST /auth/refresh', withCookies(grant)]) as Step,
  logout: ((grant) => ['POST /auth/logout', withCookies(grant)]) as Step,
};

const WIRES: Record<
  string,
  { login?: ReturnType<Step>; keys: string; use: typeof bearerOf; refresh: Step; logout: Step }
> = {
  bearer: {
    login: ['POST /auth', { json: DEMO }],
    keys: 'accessToken,expiresIn,refreshToken',
    use: bearerOf,
    refresh: ({ body }) => ['POST /auth/refresh', { token: body.refreshToken }],
    logout: (grant) => ['POST /auth/logout', bearerOf(grant)],
  },
  body: {
    keys: 'accessToken,expiresIn,refreshToken',
    use: bearerOf,
    refresh: ({ body }) => ['POST /auth/refreshtoken', { json: body }],
    logout: ({ body }) => ['POST /auth/logout', { json: { refreshToken: body.refreshToken } }],
  },
  header: {
    keys: 'code,data,msg,status',
    use: slid,
    refresh: (grant) => ['POST /auth/refresh', refreshHeader(grant)],
    logout: (grant) => ['POST /auth/logout', refreshHeader(grant)],
  },
  cookie: { keys: 'expiresIn', use: withCookies, ...cookieSteps },
  'refresh-cookie': { keys: 'accessToken,expiresIn', use: bearerOf, ...cookieSteps },
  sliding: {
    keys: 'accessToken,expiresIn',
    use: slid,
    refresh: (grant) => ['GET /auth/profile', slid(grant)],
    logout: (grant) => ['POST /auth/logout', slid(grant)],
  },
  oauth2: {
    login: ['POST /oauth/token', { form: { grant_type: 'password', client_id: 'app', ...DEMO } }],
    keys: 'access_token,expires_in,refresh_token,token_type',
    use: ({ body }) => ({ token: body.access_token }),
    refresh: ({ body: { refresh_token } }) => [
      'POST /oauth/token',
      { form: { grant_type: 'refresh_token', refresh_token } },
    ],
    logout: ({ body }) => ['POST /oauth/revoke', { form: { token: body.refresh_token } }],
  },
};

for (const [dialect, wire] of Object.entries(WIRES)) {
  test(`${dialect}: log in, renew through a fault, log out, be refused`, async (t) => {
    const api = await startMock(t);
    await api.set({ dialect });
    assert.deepEqual(await api.ok('GET /auth/dialect'), { dialect });
    await api.fault({ path: 'refresh', status: 503 });

    const first = await api.call(...(wire.login ?? ['POST /auth/login', { json: DEMO }]));
    assert.equal(Object.keys(first.body).sort().join(), wire.keys);
    await api.ok('POST /todos', { ...wire.use(first), json: { title: 'Write' } });

    await api.ok('POST /_mock/expire');
    if (dialect !== 'sliding') assert.equal(await api.status(SECRET, wire.use(first)), 401);
    assert.equal(await api.status(...wire.refresh(first)), 503);
    const second = await api.call(...wire.refresh(first));
    assert.match((await api.ok(SECRET, wire.use(second))).msg, /demo/);

    await api.ok('POST /_mock/expire');
    await api.ok(...wire.logout(second));
    assertError(await api.call(SECRET, wire.use(second)), 401, 'invalid_token', /ended/);
    const refused = await api.call(...wire.refresh(second));
    assert.equal(refused.status, { header: 200, sliding: 401 }[dialect] ?? 400);
    const refusals = dialect === 'sliding' ? 2 : 1;
    assert.deepEqual(await api.counts(), {
      logins: 1,
      refreshes: 1,
      reuses: 0,
      refusals,
      logouts: 1,
    });
  });
}

test("another dialect's route is a 404 that lists the right ones", async (t) => {
  const api = await startMock(t);
  const answer = await api.call('POST /auth/login', { json: DEMO });
  assertError(answer, 404, 'not_found', /bearer dialect .* It has POST \/auth,/);
});

describe('body', () => {
  test('answers a refresh in its casing, and a login as set', async (t) => {
    const api = await startMock(t, { dialect: 'body', snakeCase: true });
    const { refresh_token } = await api.ok('POST /auth/login', { json: DEMO });
    const snake = await api.ok('POST /auth/refreshtoken', { json: { refresh_token } });
    assert.deepEqual(Object.keys(snake), ['access_token', 'refresh_token', 'expires_in']);
    const json = { refreshToken: snake.refresh_token };
    const camel = await api.ok('POST /auth/refreshtoken', { json });
    assert.deepEqual(Object.keys(camel), ['accessToken', 'refreshToken', 'expiresIn']);
  });

  test('refuses an access token of another login, and a token that is not text', async (t) => {
    const api = await startMock(t, { dialect: 'body' });
    const { refreshToken } = await api.ok('POST /auth/login', { json: DEMO });
    const { accessToken } = await api.ok('POST /auth/login', { json: DEMO });
    const refresh = (json: object) => api.call('POST /auth/refreshtoken', { json });
    assertError(await refresh({ refreshToken, accessToken }), 400, 'invalid_grant');
    assertError(await refresh({ refreshToken: 7 }), 400, 'validation', /refreshToken must be text/);
  });
});

test('header: refusals are 200 in an envelope, and other routes stay plain', async (t) => {
  const api = await startMock(t, { dialect: 'header' });
  for (const route of ['POST /auth/login', 'POST /auth/refresh']) {
    const { status, body, headers } = await api.call(route, { json: WRONG });
    assert.deepEqual(
      [status, body.data, headers['access-token']],
      [200, { success: false }, undefined],
    );
  }
  const grant = await api.call('POST /auth/login', { json: DEMO });
  assert.deepEqual(grant.body.data, { success: true, expiresIn: 900 });
  const headers = { 'Access-Token': grant.headers['access-token'] };
  assert.deepEqual(Object.keys(await api.ok(SECRET, { headers })), ['msg']);
});

describe('cookies', () => {
  test('script can read the XSRF cookie only, and only that one is shared', async (t) => {
    const api = await startMock(t, { dialect: 'cookie', cookieDomain: 'site.localhost' });
    const { headers } = await api.call('POST /auth/login', { json: DEMO });
    const shapes = headers['set-cookie'].map((cookie: string) =>
      cookie
        .replace(/=[^;]+/, '')
        .replace(/; Expires=[^;]+/, '')
        .replace(/Age=604\d+/, 'Age'),
    );
    assert.deepEqual(shapes.sort(), [
      'XSRF-TOKEN; Max-Age; Domain=site.localhost; Path=/; SameSite=Strict',
      'access_token; Max-Age; Path=/; HttpOnly; SameSite=Strict',
      'refresh_token; Max-Age; Path=/; HttpOnly; SameSite=Strict',
    ]);
  });

  for (const dialect of ['cookie', 'refresh-cookie'] as const) {
    test(`${dialect}: a change needs this login's XSRF token`, async (t) => {
      const api = await startMock(t, { dialect });
      const grant = await api.call('POST /auth/login', { json: DEMO });
      const stranger = withCookies(await api.call('POST /auth/login', { json: DEMO })).headers;
      const bare = withCookies(grant, false);
      const routes = ['POST /auth/refresh', 'POST /auth/logout'];
      for (const route of dialect === 'cookie' ? [...routes, 'DELETE /todos/1'] : routes) {
        assertError(await api.call(route, bare), 403, 'xsrf');
        assertError(
          await api.call(route, { headers: { ...stranger, ...bare.headers } }),
          403,
          'xsrf',
        );
      }
      assert.equal(await api.status(SECRET, bare), dialect === 'cookie' ? 200 : 401);

      const renewed = withCookies(await api.call('POST /auth/refresh', withCookies(grant)));
      assert.equal(renewed.headers!['X-XSRF-TOKEN'], withCookies(grant).headers!['X-XSRF-TOKEN']);
      const cleared = (await api.call('POST /auth/logout', renewed)).headers['set-cookie'];
      assert.equal(cleared.filter((cookie: string) => /=;.*1970/.test(cookie)).length, 3);
    });
  }
});

test('sliding: a burst with an expired token is served, with one successor', async (t) => {
  const api = await startMock(t, { dialect: 'sliding' });
  const sent = bearerOf(await api.call('POST /auth/login', { json: DEMO }));
  assert.equal((await api.call(SECRET, sent)).headers['access-token'], undefined);
  await api.set({ clockOffset: 900 });
  const burst = await Promise.all(Array.from({ length: 20 }, () => api.call('GET /todos', sent)));
  const seen = new Set(burst.map(({ status, headers }) => `${status} ${headers['access-token']}`));
  assert.equal(seen.size, 1);
  assert.match([...seen][0]!, /^200 eyJ/);
  assert.equal((await api.counts()).refreshes, 1);
});

test('oauth2: errors are those of RFC 6749, and an unknown token is revoked quietly', async (t) => {
  const api = await startMock(t, { dialect: 'oauth2' });
  for (const [sent, error] of [
    [{ form: { grant_type: 'password', ...WRONG } }, 'invalid_grant'],
    [{ form: { grant_type: 'refresh_token' } }, 'invalid_request'],
    [{ form: { grant_type: 'implicit' } }, 'unsupported_grant_type'],
    [{ json: { grant_type: 'password', ...DEMO } }, 'invalid_request'],
  ] as const) {
    const answer = await api.call('POST /oauth/token', sent);
    assertError(answer, 400, error);
    assert.equal(answer.body.error_description, answer.body.msg);
  }
  assert.equal(await api.status('POST /oauth/revoke', { form: { token: 'unknown' } }), 200);
});

test('oauth2: a body that is no form is an invalid_request', async (t) => {
  const api = await startMock(t, { dialect: 'oauth2' });
  for (const route of ['POST /oauth/token', 'POST /oauth/revoke']) {
    for (const type of ['text/plain', 'application/json', 'application/x-www-form-urlencoded']) {
      const answer = await api.call(route, { raw: '{', headers: { 'Content-Type': type } });
      assertError(answer, 400, 'invalid_request', /form-urlencoded/);
    }
  }
});
