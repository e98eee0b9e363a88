import {
  codeOf,
  jwt,
  pair,
  pass,
  REFRESH,
  shiftDate,
  signedIn,
  useFakeClock,
} from '../session.fixture';

const HOUR = 3_600_000;

describe('promise 7, no trust in the clock:', () => {
  useFakeClock();
  const living = (expiresIn: number) => signedIn({}, {}, pair(1, { expiresIn }));

  for (const skew of [HOUR, -HOUR]) {
    it(`a JWT from a server ${skew / HOUR} h off lives exp - iat from its receipt`, async () => {
      const iat = Math.floor((Date.now() + skew) / 1000);
      const app = await signedIn({}, {}, pair(1, { accessToken: jwt({ iat, exp: iat + 900 }) }));
      expect(app.session.expiresAt()).toBe(Date.now() + 900_000);
      app.send();
      expect(await app.open()).toEqual(['/api/data']);
    });

    it(`a clock that jumps ${skew / HOUR} h costs one refresh at most`, async () => {
      const app = await living(900);
      shiftDate(skew);
      app.send();
      if (skew > 0) await app.answer(REFRESH, 200, pair(2, { expiresIn: 900 }));
      app.send();
      expect(await app.open()).toEqual(['/api/data', '/api/data']);
    });
  }

  const unknown = {
    'an opaque token': {},
    'a JWT without iat': { accessToken: jwt({ exp: 1 }) },
    'a JWT that expired before it was issued': { accessToken: jwt({ iat: 9, exp: 1 }) },
    'a life of 0': { expiresIn: 0 },
    'a negative life': { expiresIn: -5 },
    'a date given as the life': { expiresIn: 1_800_000_000 },
    'a life that is no number': { expiresIn: 'soon' },
  };
  for (const [name, tokens] of Object.entries(unknown)) {
    it(`the 401 decides for ${name}`, async () => {
      const app = await signedIn({}, {}, pair(1, tokens));
      shiftDate(1000 * HOUR);
      app.send();
      expect([app.session.expiresAt(), await app.open()]).toEqual([null, ['/api/data']]);
    });
  }

  it('nothing happens while idle; after sleep, one refresh comes before sending', async () => {
    const app = await living(10);
    await pass(20_000);
    expect(await app.open()).toEqual([]);
    app.send();
    app.send();
    app.network.expectNone('/api/data');
    expect(await app.answer(REFRESH, 200, pair(2))).toHaveSize(1);
    expect(await app.answer('/api/data', 200)).toEqual(['Bearer access-2', 'Bearer access-2']);
  });

  for (const [life, margin] of [
    [100, 25],
    [3600, 60],
  ]) {
    it(`a token of ${life} s is renewed behind the requests of its last ${margin} s`, async () => {
      const app = await living(life);
      shiftDate((life - margin - 1) * 1000);
      app.send();
      expect(await app.open()).toEqual(['/api/data']);
      shiftDate(1000);
      app.send();
      app.send();
      expect(app.network.match('/api/data')).toHaveSize(2);
      expect(await app.open()).toEqual([REFRESH]);
    });
  }

  it('a failing renewal ahead of expiry troubles nobody', async () => {
    const app = await living(100);
    shiftDate(80_000);
    const call = app.send();
    await app.answer(REFRESH, 503, '', { 'Retry-After': '99' });
    await app.answer('/api/data', 200);
    expect([call.value, await app.session.accessToken()]).toEqual(['ok', 'access-1']);
  });

  it('accessToken() gives a live token to a WebSocket that reconnects after expiry', async () => {
    const app = await living(900);
    shiftDate(HOUR);
    const token = app.session.accessToken();
    await app.answer(REFRESH, 200, pair(2));
    expect(await token).toBe('access-2');
  });

  it('accessToken() gives null when that renewal is refused', async () => {
    const app = await living(900);
    shiftDate(HOUR);
    const token = app.session.accessToken();
    await app.answer(REFRESH, 400);
    expect([await token, await codeOf(app.session.refresh())]).toEqual([null, 'session_ended']);
  });

  it('a session with only a refresh token is signed in, and renews before sending', async () => {
    const app = await signedIn({}, {}, { refreshToken: 'refresh-1' });
    expect(app.session.status()).toBe('authenticated');
    app.send();
    await app.answer(REFRESH, 200, pair(2));
    expect(await app.answer('/api/data', 200)).toEqual(['Bearer access-2']);
  });
});
