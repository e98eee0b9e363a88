import { memoryStorage } from '../index';
import {
  failure,
  jwt,
  pair,
  pass,
  REFRESH,
  shiftDate,
  signedIn,
  storedRecord,
  UNAVAILABLE,
  useFakeClock,
} from '../session.fixture';

describe("promise 7, a token's life:", () => {
  useFakeClock();

  const nowInSeconds = () => Math.floor(Date.now() / 1000);
  const lifeOf = ({ session }) => session.expiresAt() && session.expiresAt() - Date.now();

  it('a JWT with exp and no iat is renewed when it has expired', async () => {
    const app = await signedIn({}, {}, pair(1, { accessToken: jwt({ exp: nowInSeconds() + 60 }) }));
    shiftDate(61_000);
    const token = app.session.accessToken();
    await app.answer(REFRESH, 200, pair(2));
    expect(await token).toBe('access-2');
  });

  it('one that a wrong clock shows as expired on arrival is used, and starts no loop', async () => {
    const accessToken = jwt({ exp: nowInSeconds() - 3600 });
    const app = await signedIn({}, {}, pair(1, { accessToken }));
    expect([await app.session.accessToken(), await app.open()]).toEqual([accessToken, []]);
  });

  it("is measured by the answer's Date header where there is one", async () => {
    const app = await signedIn();
    const serverNow = nowInSeconds() - 7200;
    void app.session.refresh();
    await app.answer(REFRESH, 200, pair(2, { accessToken: jwt({ exp: serverNow + 60 }) }), {
      Date: new Date(serverNow * 1000).toUTCString(),
    });
    expect(lifeOf(app)).toBe(60_000);
  });

  for (const [expiresIn, lifeMs] of [
    [900_000, 900_000],
    [60, 60_000],
  ]) {
    it(`is the shorter of expiresIn ${expiresIn} and a JWT's 900 s`, async () => {
      const accessToken = jwt({ iat: 1000, exp: 1900 });
      expect(lifeOf(await signedIn({}, {}, pair(1, { accessToken, expiresIn })))).toBe(lifeMs);
    });
  }

  for (const [renewAheadMs, ageMs, renews] of [
    [0, 99_999, false],
    [40_000, 59_000, false],
    [40_000, 61_000, true],
    [1e9, 49_000, false],
  ] as const) {
    it(`with renewAheadMs ${renewAheadMs}, a request at ${ageMs} of 100000 ms renews: ${renews}`, async () => {
      const app = await signedIn({ renewAheadMs }, {}, pair(1, { expiresIn: 100 }));
      shiftDate(ageMs);
      app.send();
      expect(await app.open()).toEqual(renews ? ['/api/data', REFRESH] : ['/api/data']);
    });
  }
});

describe('promise 3, a refresh that is held up:', () => {
  useFakeClock();

  it('no request brings a refresh about before a long Retry-After is over', async () => {
    const app = await signedIn({}, {}, pair(1, { expiresIn: 1 }));
    shiftDate(1000);
    app.send();
    await app.answer(REFRESH, 429, '', { 'Retry-After': '120' });
    shiftDate(60_000);
    const during = app.send();
    await pass(1000);
    expect([failure(during), await app.open()]).toEqual([UNAVAILABLE, []]);
    shiftDate(60_000);
    app.send();
    expect(await app.open()).toEqual([REFRESH]);
  });
});

describe("promise 8, a later release's record:", () => {
  useFakeClock();

  it('is left alone by refreshes, logins and logouts', async () => {
    const storage = memoryStorage();
    const app = await signedIn({ storage });
    const later = storedRecord({ v: 2 });
    storage.set('ngx-jwt-session', later);
    void app.session.refresh();
    await app.answer(REFRESH, 200, pair(2));
    await app.session.start(pair(3));
    await app.session.logout();
    expect(storage.get('ngx-jwt-session')).toBe(later);
  });
});
