import { memoryStorage } from '../index';
import {
  pair,
  pass,
  REFRESH,
  settle,
  setUp,
  signedIn,
  storedRecord,
  useFakeClock,
} from '../session.fixture';

const KEY = 'ngx-jwt-session';
const reasons = (app) => app.eventsOf('storage_degraded').map((event) => event.reason);

describe('promise 8, storage may fail:', () => {
  useFakeClock();

  const damaged = [
    '{',
    'null',
    '[]',
    '"text"',
    '{}',
    ...[
      { v: 2 },
      { order: '1' },
      { login: '' },
      { rev: null },
      { accessToken: 5 },
      { refreshToken: 'a\r\nb' },
      { lifeMs: 'x' },
    ].map((change) => storedRecord(change)),
  ];
  for (const text of damaged) {
    it(`the record ${text} starts signed out, and is left as it is`, async () => {
      const storage = memoryStorage();
      storage.set(KEY, text);
      const app = setUp({ storage });
      await settle();
      expect([app.session.status(), reasons(app), storage.get(KEY)]).toEqual([
        'anonymous',
        ['damaged'],
        text,
      ]);
    });
  }

  it('a store that throws is reported once, and the session works from memory', async () => {
    const broken = () => Promise.reject(new Error('blocked'));
    const app = setUp({ storage: { reach: 'page', get: broken, set: broken, remove: broken } });
    await app.session.start(pair(1));
    const refresh = app.session.refresh();
    await app.answer(REFRESH, 200, pair(2));
    await refresh;
    expect([await app.session.accessToken(), reasons(app)]).toEqual(['access-2', ['failed']]);
  });

  it('a late subscriber hears of the trouble, for as long as it lasts', async () => {
    const storage = memoryStorage();
    storage.set(KEY, '{');
    const { session } = setUp({ storage });
    const heardNow = () => {
      const heard: unknown[] = [];
      session.events$.subscribe((event) => heard.push(event)).unsubscribe();
      return heard;
    };
    await settle();
    expect(heardNow()).toEqual([{ type: 'storage_degraded', reason: 'damaged' }]);
    await session.start(pair(1));
    expect(heardNow()).toEqual([]);
  });

  it('a hanging store is waited for once, and its late answer still signs in', async () => {
    let answer;
    const late = new Promise<string>((resolve) => (answer = resolve));
    const app = setUp({ storage: { ...memoryStorage(), get: () => late } });
    await pass(3000);
    expect([app.session.status(), reasons(app)]).toEqual(['anonymous', ['timeout']]);
    answer(storedRecord());
    await settle();
    expect(await app.session.accessToken()).toBe('access-1');
  });

  it('a logout whose save fails removes the record instead', async () => {
    const storage = memoryStorage();
    const app = await signedIn({ storage });
    spyOn(storage, 'set').and.throwError('full');
    await app.session.logout();
    expect(storage.get(KEY)).toBeUndefined();
  });

  it('a slow save cannot bury the logout that came after it', async () => {
    const values = memoryStorage();
    let delay = 0;
    const set = (key, value) =>
      delay
        ? new Promise((done) => setTimeout(() => done(values.set(key, value)), delay))
        : values.set(key, value);
    const app = await signedIn({ storage: { ...values, set } });
    delay = 1000;
    app.session.refresh().catch(() => undefined);
    await app.answer(REFRESH, 200, pair(2));
    delay = 0;
    await app.session.logout();
    await pass(1000);
    expect(JSON.parse(values.get(KEY) as string).ended).toBe('logout');
  });

  it('a store that was emptied signs nobody out', async () => {
    const storage = memoryStorage();
    const app = await signedIn({ storage });
    storage.remove(KEY);
    const refresh = app.session.refresh();
    await app.answer(REFRESH, 200, pair(2));
    await refresh;
    expect(JSON.parse(storage.get(KEY) as string)).toEqual(
      jasmine.objectContaining({ v: 1, rev: 1, ...pair(2) }),
    );
  });
});
