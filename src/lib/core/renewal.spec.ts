import { EMPTY, of, throwError } from 'rxjs';
import {
  codeOf,
  ENDED,
  failure,
  pair,
  pass,
  REFRESH,
  signedIn,
  UNAVAILABLE,
  useFakeClock,
} from '../session.fixture';

/** A signed-in app with one request waiting for a refresh. */
async function waiting(config?) {
  const app = await signedIn(config);
  const call = app.send();
  await app.answer('/api/data', 401);
  return { ...app, call };
}

describe('promise 3, only a refusal signs out:', () => {
  useFakeClock();

  for (const status of [400, 401, 403]) {
    it(`a refresh refused with ${status} fails five waiters and ends the session once`, async () => {
      const app = await waiting();
      const calls = [app.call, app.send(), app.send(), app.send(), app.send()];
      await app.answer(REFRESH, status);
      expect(calls.map(failure)).toEqual(Array(5).fill(ENDED));
      expect(app.eventsOf('session_ended')).toEqual([
        { type: 'session_ended', reason: 'refused', remote: false },
      ]);
      expect([app.session.status(), await app.open()]).toEqual(['anonymous', []]);
    });
  }

  for (const status of [0, 400, 403, 404, 500]) {
    it(`an API's ${status} goes to the caller`, async () => {
      const app = await signedIn();
      const call = app.send();
      await app.answer('/api/data', status);
      expect([call.error.status, app.events, await app.open()]).toEqual([status, [], []]);
    });
  }

  it('endsSession picks the one kind of 400 that signs out', async () => {
    const app = await signedIn({ endsSession: (error) => error.error === 'gone' });
    app.send();
    await app.answer('/api/data', 400, 'invalid');
    expect(app.session.status()).toBe('authenticated');
    const call = app.send();
    await app.answer('/api/data', 400, 'gone');
    expect([call.error.error, app.events]).toEqual([
      'gone',
      [{ type: 'session_ended', reason: 'ends_session', remote: false }],
    ]);
  });

  it("endsSession on an old login's answer spares the new login", async () => {
    const app = await signedIn({ endsSession: () => true });
    app.send();
    await app.session.start(pair('other'));
    await app.answer('/api/data', 400);
    expect(await app.session.accessToken()).toBe('access-other');
  });

  const troubles: [number, unknown][] = [
    [0, ''],
    [404, ''],
    [408, ''],
    [429, ''],
    [500, ''],
    [503, ''],
    [200, '<html>Wi-Fi login'],
    [200, { accessToken: 'a\nb' }],
  ];
  for (const [status, body] of troubles) {
    it(`a refresh answered ${status} ${JSON.stringify(body)} is tried three times, and later again`, async () => {
      const app = await waiting();
      await app.answer(REFRESH, status, body);
      await pass(1000);
      await app.answer(REFRESH, status, body);
      await pass(2000);
      await app.answer(REFRESH, status, body);
      expect([failure(app.call), app.session.status()]).toEqual([UNAVAILABLE, 'authenticated']);
      expect(app.events.map(({ type }) => type).slice(1)).toEqual([
        'refresh_started',
        'refresh_retried',
        'refresh_retried',
        'refresh_failed',
      ]);

      const later = app.send();
      await app.answer('/api/data', 401);
      app.network.expectNone(REFRESH);
      await pass(5000);
      await app.answer(REFRESH, 200, pair(2));
      await app.answer('/api/data', 200);
      expect(later.value).toBe('ok');
    });
  }

  it('the back-off has jitter and grows', async () => {
    const app = await waiting();
    spyOn(Math, 'random').and.returnValues(0.5, 0.25);
    await app.answer(REFRESH, 503);
    await pass(600);
    await app.answer(REFRESH, 503);
    expect(app.eventsOf('refresh_retried').map((event) => event['delayMs'])).toEqual([600, 1000]);
  });

  const retryAfter = {
    seconds: { 'Retry-After': '4' },
    "a date, by the server's clock": {
      'Retry-After': 'Sat, 01 Jan 2000 00:00:04 GMT',
      Date: 'Sat, 01 Jan 2000 00:00:00 GMT',
    },
  };
  for (const [form, headers] of Object.entries(retryAfter)) {
    it(`Retry-After is honoured as ${form}`, async () => {
      const app = await waiting();
      await app.answer(REFRESH, 429, '', headers);
      await pass(3900);
      app.network.expectNone(REFRESH);
      await pass(100);
      expect(await app.open()).toEqual([REFRESH]);
    });
  }

  it('a Retry-After beyond the time limit fails the waiters at once, and pauses 5 s at most', async () => {
    const app = await waiting();
    await app.answer(REFRESH, 429, '', { 'Retry-After': '3600' });
    expect(failure(app.call)).toEqual(UNAVAILABLE);
    void codeOf(app.session.refresh());
    await pass(5000);
    expect(await app.open()).toEqual([REFRESH]);
  });

  it('an answer without a refresh token keeps the old one', async () => {
    const app = await waiting();
    await app.answer(REFRESH, 200, { accessToken: 'access-2' });
    void codeOf(app.session.refresh());
    expect(await app.answer(REFRESH, 200, pair(3))).toEqual(['Bearer refresh-1']);
  });

  it('the error names the status of the failed refresh, and nothing that it echoed', async () => {
    const app = await waiting();
    await app.answer(REFRESH, 503, 'bad token refresh-1', {
      'Retry-After': '99',
      'X-Echo': 'refresh-1',
    });
    const { cause } = app.call.error.error;
    expect([cause.status, cause.error, cause.headers.keys()]).toEqual([503, null, []]);
  });
});

describe('promise 4, nothing hangs:', () => {
  useFakeClock();

  it('a refresh that never answers fails its waiters after 30 s', async () => {
    const app = await waiting();
    await pass(29_900);
    expect(app.call.error).toBeUndefined();
    await pass(100);
    expect([failure(app.call), app.session.status()]).toEqual([UNAVAILABLE, 'authenticated']);
  });

  it('a refresh that hangs once is tried again in time', async () => {
    const app = await waiting();
    await pass(16_000);
    expect(await app.answer(REFRESH, 200, pair(2))).toHaveSize(1);
    expect(await app.open()).toEqual(['/api/data']);
  });

  it('an answer that comes after the waiters gave up is still saved', async () => {
    const app = await waiting({ timeoutMs: 1000, tryTimeoutMs: 5000 });
    await pass(2000);
    expect(failure(app.call)).toEqual(UNAVAILABLE);
    await app.answer(REFRESH, 200, pair(2));
    expect(await app.session.accessToken()).toBe('access-2');
  });

  const broken = {
    'completes empty': () => EMPTY,
    'emits null': () => of(null),
    'fails with a string': () => throwError(() => 'no'),
    throws: () => {
      throw new Error('bug');
    },
  };
  for (const [how, refresh] of Object.entries(broken)) {
    it(`a backend whose refresh ${how} gives an error and keeps the session`, async () => {
      const app = await waiting({ backend: { login: refresh, refresh } });
      await pass(3000);
      expect([failure(app.call), app.session.status()]).toEqual([UNAVAILABLE, 'authenticated']);
    });
  }

  it('a login that never answers times out', async () => {
    const app = await signedIn({ timeoutMs: 1000 });
    const login = codeOf(app.session.login({}));
    await pass(1000);
    expect([await login, await app.open()]).toEqual(['timeout', []]);
  });
});
