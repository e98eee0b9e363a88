import { HttpErrorResponse } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { of, throwError } from 'rxjs';
import { memoryStorage, withIdleTimeout, withKeepAlive, type Tokens } from '../../index';
import {
  jwt,
  pair,
  settle,
  setUp,
  shiftDate,
  storedRecord,
  useFakeClock,
} from '../../session.fixture';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** The page's own time, which neither sleep nor a changed clock moves. */
let pageTime: number;
let hidden: boolean;

const type = () => document.body.dispatchEvent(new KeyboardEvent('keydown', { bubbles: true }));

/** Lets time pass by the second, and does `each` before every one. */
async function live(ms: number, each?: () => unknown) {
  for (let left = ms; left > 0; left -= SECOND) {
    each?.();
    await settle();
    pageTime += SECOND;
    jasmine.clock().tick(SECOND);
  }
  await settle();
}

const forAMinute = (n: number): Tokens => pair(n, { expiresIn: 60 });

/** Signed in with a server whose nth tokens are `issue(n)`. It notes the second of each refresh. */
async function appWith({
  issue = forAMinute,
  backend = {},
  config = {},
  features = [withKeepAlive()],
}: any = {}) {
  const server = { refreshedAt: [] as number[], status: 200 };
  function refresh() {
    const count = server.refreshedAt.push(pageTime / SECOND);
    if (server.status === 200) return of(issue(count));
    return throwError(() => new HttpErrorResponse({ status: server.status }));
  }
  const app = setUp(
    { backend: { login: () => of(issue(0)), refresh, ...backend }, ...config },
    { features },
  );
  if (!config.storage) await app.session.login({});
  await settle();
  return { ...app, server };
}

describe('withKeepAlive', () => {
  useFakeClock();
  beforeEach(() => {
    pageTime = 0;
    hidden = false;
    spyOn(performance, 'now').and.callFake(() => pageTime);
    spyOnProperty(document, 'hidden').and.callFake(() => hidden);
  });

  it('renews once in each life for a user who types, so that no token expires', async () => {
    const { server, session, eventsOf } = await appWith();
    let leastLeftMs = Infinity;
    await live(3 * MINUTE, () => {
      type();
      leastLeftMs = Math.min(leastLeftMs, session.expiresAt()! - Date.now());
    });
    expect(server.refreshedAt).toEqual([45, 90, 135, 180]);
    expect(leastLeftMs).toBeGreaterThanOrEqual(15 * SECOND);
    expect(eventsOf('session_expiring')).toEqual([]);
  });

  it('renews by the timer for a user who was active lately, and then no more', async () => {
    const { server } = await appWith();
    await live(20 * SECOND, type);
    await live(5 * MINUTE);
    expect(server.refreshedAt).toEqual([45]);
  });

  it('renews nothing for a user who has left, who stays signed in', async () => {
    const { server, session, eventsOf } = await appWith();
    await live(5 * MINUTE);
    expect([server.refreshedAt, eventsOf('session_expiring')]).toEqual([[], []]);
    expect(session.status()).toBe('authenticated');
  });

  const signsOfLife = {
    input: type,
    'return to the tab': () => document.dispatchEvent(new Event('visibilitychange')),
    focus: () => dispatchEvent(new Event('focus')),
    'coming online': () => dispatchEvent(new Event('online')),
  };
  for (const [name, happen] of Object.entries(signsOfLife)) {
    it(`renews on ${name} if the token is due, and not if it is fresh`, async () => {
      const { server } = await appWith();
      happen();
      await live(50 * SECOND);
      happen();
      await settle();
      expect(server.refreshedAt).toEqual([50]);
    });
  }

  it('takes neither leaving the tab nor a hidden tab’s coming online for a sign of life', async () => {
    const { server } = await appWith();
    await live(50 * SECOND);
    hidden = true;
    signsOfLife['return to the tab']();
    signsOfLife['coming online']();
    await live(5 * SECOND);
    expect(server.refreshedAt).toEqual([]);
  });

  for (const inBackground of [false, true]) {
    it(`${inBackground ? 'leaves' : 'renews'} a stored token that is due when a page opens ${inBackground ? 'in the background' : 'in view'}`, async () => {
      hidden = inBackground;
      const record = storedRecord({ receivedAt: Date.now() - HOUR, lifeMs: MINUTE });
      const { server } = await appWith({
        config: { storage: { ...memoryStorage(), get: () => record } },
      });
      await live(2 * SECOND);
      expect(server.refreshedAt).toEqual(inBackground ? [] : [0]);
    });
  }

  it('leaves a token of unknown life to the 401', async () => {
    const { server } = await appWith({ issue: pair });
    await live(2 * MINUTE, type);
    expect(server.refreshedAt).toEqual([]);
  });

  it('stops at a logout, and when the app is destroyed', async () => {
    const { server, session } = await appWith();
    await session.logout();
    await live(MINUTE, type);
    await session.login({});
    TestBed.resetTestingModule();
    await live(MINUTE, type);
    expect(server.refreshedAt).toEqual([]);
  });

  it('notices a login that has died, without a request', async () => {
    const { server, eventsOf } = await appWith();
    server.status = 401;
    await live(MINUTE, type);
    expect(eventsOf('session_ended')).toEqual([
      { type: 'session_ended', reason: 'refused', remote: false },
    ]);
    expect(server.refreshedAt).toEqual([45]);
  });

  it('backs off during an outage, and renews at once on coming online', async () => {
    const { server, session } = await appWith();
    server.status = 0;
    await live(10 * MINUTE, type);
    // Each renewal is three tries.
    expect(server.refreshedAt.filter((second) => second > 300).length).toBeLessThanOrEqual(15);
    server.status = 200;
    signsOfLife['coming online']();
    await live(5 * SECOND);
    expect(session.expiresAt()).toBeGreaterThan(Date.now());
  });

  describe('and time:', () => {
    it('sleep renews nothing until the user is back, and then once', async () => {
      const { server } = await appWith();
      await live(10 * SECOND, type);
      shiftDate(8 * HOUR);
      await live(5 * SECOND);
      expect(server.refreshedAt).toEqual([]);
      await live(30 * SECOND, type);
      expect(server.refreshedAt).toEqual([15]);
    });

    it('a clock that is set back does not let the token expire', async () => {
      const { server } = await appWith();
      shiftDate(-HOUR);
      await live(100 * SECOND, type);
      expect(server.refreshedAt).toEqual([45, 90]);
    });

    for (const offset of [-DAY, DAY]) {
      it(`a server whose clock is ${offset / HOUR} hours off changes nothing`, async () => {
        const issue = (n: number) => {
          const iat = Math.floor((Date.now() + offset) / SECOND);
          return pair(n, { accessToken: jwt({ iat, exp: iat + 60 }) });
        };
        const { server } = await appWith({ issue });
        await live(100 * SECOND, type);
        expect(server.refreshedAt).toEqual([45, 90]);
      });
    }

    it('a 40-day token is renewed after 30 days, and not at once', async () => {
      const { server } = await appWith({
        issue: (n) => pair(n, { expiresIn: (40 * DAY) / SECOND }),
      });
      await live(5 * SECOND, type);
      shiftDate(29 * DAY);
      await live(5 * SECOND, type);
      shiftDate(DAY);
      await live(5 * SECOND, type);
      expect(server.refreshedAt).toEqual([10]);
    });
  });

  describe('where the server', () => {
    it('renews only expired tokens, renews at expiry', async () => {
      const { server } = await appWith({ backend: { renewsOnlyExpired: true } });
      await live(130 * SECOND, type);
      expect(server.refreshedAt).toEqual([60, 120]);
    });

    it('renews only live tokens, keeps an active user and warns one who has left', async () => {
      const { server, eventsOf } = await appWith({ backend: { renewsOnlyLive: true } });
      await live(50 * SECOND, type);
      expect(eventsOf('session_expiring')).toEqual([]);
      await live(50 * SECOND);
      expect(eventsOf('session_expiring')).toEqual([
        { type: 'session_expiring', remainingMs: 7000 },
      ]);
      type();
      await settle();
      expect(server.refreshedAt).toEqual([45, 100]);
    });

    const withRefreshEnd = (endOf: (iat: number) => number) => (n: number) => {
      const iat = pageTime / SECOND;
      return {
        accessToken: jwt({ n, iat, exp: iat + 60 }),
        refreshToken: jwt({ exp: endOf(iat) }),
      };
    };

    it('has an idle limit shorter than the token’s life, renews within that limit', async () => {
      const { server } = await appWith({ issue: withRefreshEnd((iat) => iat + 40) });
      await live(70 * SECOND, type);
      expect(server.refreshedAt).toEqual([30, 60]);
    });

    it('has an absolute limit, warns before the last token ends', async () => {
      const { server, eventsOf } = await appWith({ issue: withRefreshEnd(() => 100) });
      await live(100 * SECOND, type);
      expect(server.refreshedAt).toEqual([45]);
      expect(eventsOf('session_expiring')).toEqual([
        { type: 'session_expiring', remainingMs: 30_000 },
      ]);
    });
  });

  describe('with nothing to renew the token with', () => {
    const issue = () => ({ accessToken: 'only', expiresIn: 180 });
    const backend = { canRefresh: () => false };

    it('warns once, and ends the session with the token', async () => {
      const { session, events } = await appWith({ issue, backend });
      await live(179 * SECOND);
      expect(session.status()).toBe('authenticated');
      await live(SECOND);
      expect(events.slice(1)).toEqual([
        { type: 'session_expiring', remainingMs: MINUTE },
        { type: 'session_ended', reason: 'expired', remote: false },
      ]);
    });

    it('signs nobody out for a clock that is set forward', async () => {
      const { session } = await appWith({ issue, backend });
      shiftDate(DAY);
      await live(10 * SECOND, type);
      expect(session.status()).toBe('authenticated');
    });
  });

  for (const order of ['before', 'after']) {
    describe(`${order} withIdleTimeout`, () => {
      function idleApp() {
        const features = [withKeepAlive(), withIdleTimeout({ idleMs: 40 * SECOND })];
        if (order === 'after') features.reverse();
        return appWith({ features, config: { namespace: crypto.randomUUID() } });
      }

      it('does not put off the idle logout', async () => {
        const { server, eventsOf } = await idleApp();
        await live(30 * SECOND, type);
        await live(40 * SECOND);
        expect(server.refreshedAt).toEqual([45]);
        expect(eventsOf('session_ended')).toEqual([jasmine.objectContaining({ reason: 'idle' })]);
      });

      for (const [name, happen] of Object.entries(signsOfLife)) {
        it(`renews nothing on ${name} after a sleep that outlasted the limit`, async () => {
          const { server, session } = await idleApp();
          shiftDate(HOUR);
          happen();
          await settle();
          expect([session.status(), server.refreshedAt]).toEqual(['anonymous', []]);
        });
      }
    });
  }
});
