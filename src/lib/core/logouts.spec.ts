import { concatMap } from 'rxjs';
import { bearerBackend, bodyBackend } from '../index';
import { lastingStore, until, useBrowser } from '../reload.fixture';
import { jwt, pair, pass, settle, signedIn, useFakeClock } from '../session.fixture';

const LOGIN = '/api/auth/login';
const LOGOUT = '/api/auth/logout';

for (const transactions of [true, false]) {
  describe(`promise 5, a logout outlives the page (transactions: ${transactions}):`, () => {
    const browser = useBrowser();

    async function storedLogin() {
      const storage = lastingStore({ transactions });
      const { session } = await browser.load({ storage });
      await session.start(pair(1));
      return { storage, session };
    }

    /** What the next page finds. Nothing that the last page had begun reaches this store. */
    async function reload({ text }) {
      const storage = Object.assign(lastingStore({ transactions }), { text });
      const { session } = await browser.load({ storage });
      await until(() => session.status() === 'authenticated' || !/refresh-/.test(storage.text));
      return session;
    }

    it('when the page goes in the next statement', async () => {
      const { storage, session } = await storedLogin();
      void session.logout();
      expect(storage.text).toContain('refresh-1');
      expect((await reload(storage)).status()).toBe('anonymous');
    });

    it('when the store had not even been read', async () => {
      const { storage } = await storedLogin();
      void browser.open({ storage }).session.logout();
      expect((await reload(storage)).status()).toBe('anonymous');
    });

    for (const failures of [1, Infinity]) {
      it(`when the store fails ${failures} times`, async () => {
        const { storage, session } = await storedLogin();
        storage.failures = failures;
        await session.logout();
        expect((await reload(storage)).status()).toBe('anonymous');
      });
    }

    it('and what it leaves for the next page holds no token', async () => {
      const { session } = await storedLogin();
      void session.logout();
      expect(browser.notes()).toHaveSize(1);
      expect(browser.notes().join()).not.toMatch(/access-1|refresh-1/);
    });

    it('but does not outlive the next login', async () => {
      const { storage, session } = await storedLogin();
      void session.logout();
      await session.start(pair(2));
      expect((await reload(storage)).currentToken()).toBe('access-2');
    });
  });
}

describe('promise 5, the server hears of a logout:', () => {
  useFakeClock();

  function track(promise: Promise<unknown>) {
    const outcome = { isDone: false };
    void promise.then(() => (outcome.isDone = true));
    return outcome;
  }

  it('in a call that the browser finishes after the page has gone', async () => {
    const app = await signedIn();
    void app.session.logout();
    expect(app.network.expectOne(LOGOUT).request.keepalive).toBeTrue();
  });

  it('waitForServer waits for every call of the logout', async () => {
    const backend = {
      ...bearerBackend(),
      logout: (_, http) => http.post('/one', {}).pipe(concatMap(() => http.post('/two', {}))),
    };
    const app = await signedIn({ backend });
    const logout = track(app.session.logout({ waitForServer: true }));
    expect(app.session.status()).toBe('anonymous');
    await app.answer('/one', 200);
    expect(logout.isDone).toBeFalse();
    await app.answer('/two', 200);
    expect([logout.isDone, app.eventsOf('logout_unconfirmed')]).toEqual([true, []]);
  });

  it('waitForServer gives up after timeoutMs, with an event', async () => {
    const app = await signedIn({ timeoutMs: 4000 });
    const logout = track(app.session.logout({ waitForServer: true }));
    await pass(3900);
    expect(logout.isDone).toBeFalse();
    await pass(200);
    expect([logout.isDone, app.eventsOf('logout_unconfirmed')]).toEqual([
      true,
      [{ type: 'logout_unconfirmed', status: 0 }],
    ]);
  });

  for (const status of [0, 404, 500]) {
    it(`an answer of ${status} is an event`, async () => {
      const app = await signedIn();
      await app.session.logout();
      await app.answer(LOGOUT, status);
      expect(app.eventsOf('logout_unconfirmed')).toEqual([{ type: 'logout_unconfirmed', status }]);
    });
  }
});

describe('promise 5, tokens that are let go of are revoked:', () => {
  useFakeClock();

  const tokensOf = (sub: string, n: number) => pair(n, { accessToken: jwt({ sub, n }) });
  const signedInAsAda = () => signedIn({ backend: bodyBackend() }, {}, tokensOf('ada', 1));
  const revoked = (app) => app.network.match(LOGOUT).map((call) => call.request.body.refreshToken);

  async function logIn(app, tokens) {
    const login = app.session.login({});
    await app.answer(LOGIN, 200, tokens);
    await login;
  }

  it('those of a rotation that ends after the logout', async () => {
    const app = await signedInAsAda();
    app.session.refresh().catch(() => undefined);
    await settle();
    await app.session.logout();
    await app.answer('/api/auth/refreshtoken', 200, tokensOf('ada', 2));
    expect([revoked(app), app.session.status()]).toEqual([['refresh-1', 'refresh-2'], 'anonymous']);
  });

  it('those of the user whom a login replaces', async () => {
    const app = await signedInAsAda();
    await logIn(app, tokensOf('bob', 2));
    expect(revoked(app)).toEqual(['refresh-1']);
  });

  it("the same user's only at the logout, since a server may end all of a user's logins", async () => {
    const app = await signedInAsAda();
    await logIn(app, tokensOf('ada', 2));
    expect(revoked(app)).toEqual([]);
    await app.session.logout();
    expect(revoked(app)).toEqual(['refresh-2', 'refresh-1']);
  });

  it('not those that start() replaces, which may be an impersonation', async () => {
    const app = await signedInAsAda();
    await app.session.start(tokensOf('bob', 2));
    await app.session.logout();
    expect(revoked(app)).toEqual(['refresh-2']);
  });
});
