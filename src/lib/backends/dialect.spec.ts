import { bearerBackend, bodyBackend, cookieBackend, headerBackend } from '../index';
import { oauth2Backend, slidingBackend } from '../index';
import {
  codeOf,
  pair,
  REFRESH,
  settle,
  shiftDate,
  signedIn,
  useFakeClock,
} from '../session.fixture';

const LOGOUT = '/api/auth/logout';
const WITH_ROUTES = { bearerBackend, bodyBackend, cookieBackend, headerBackend };

for (const [name, dialect] of Object.entries(WITH_ROUTES)) {
  describe(`the shared options of ${name}`, () => {
    useFakeClock();

    const start = (options: object, tokens?: object) =>
      signedIn({ backend: dialect({ refreshPath: '/auth/refresh', ...options }) }, {}, tokens);

    it('extraFields go into the refresh and the logout', async () => {
      const app = await start({ extraFields: { mode: 'session' } });
      const done = app.session.refresh();
      await settle();
      const refresh = app.network.expectOne(REFRESH);
      refresh.flush(pair(2));
      await done;
      await app.session.logout();
      const bodies = [refresh, app.network.expectOne(LOGOUT)].map(({ request }) => request.body);
      expect(bodies.map(({ mode }) => mode)).toEqual(['session', 'session']);
    });

    it('refreshWithBearer sends the access token with the refresh', async () => {
      const app = await start({ refreshWithBearer: true });
      const done = app.session.refresh();
      expect(await app.answer(REFRESH, 200, pair(2))).toEqual(['Bearer access-1']);
      await done;
    });

    for (const status of [401, 403]) {
      it(`logoutWithBearer renews a token that gets ${status}, and tries only once more`, async () => {
        const app = await start({ logoutWithBearer: true });
        await app.session.logout();
        expect(await app.answer(LOGOUT, status)).toEqual(['Bearer access-1']);
        await app.answer(REFRESH, 200, pair(2));
        expect(await app.answer(LOGOUT, status)).toEqual(['Bearer access-2']);
        expect([app.session.status(), await app.open()]).toEqual(['anonymous', []]);
      });
    }

    it('a logout without logoutWithBearer is made once', async () => {
      const app = await start({});
      await app.session.logout();
      expect(await app.answer(LOGOUT, 401)).not.toEqual(['Bearer access-1']);
      expect(await app.open()).toEqual([]);
    });

    it('a list in fields reads a name that only the refresh uses', async () => {
      const app = await start({ fields: { accessToken: ['token', 'refreshedToken'] } });
      const done = app.session.refresh();
      await app.answer(REFRESH, 200, { refreshedToken: 'B' });
      await done;
      expect(await app.session.accessToken()).toBe('B');
    });
  });
}

it('extraFields stay out of a GET, which can have no body', async () => {
  const backend = bearerBackend({ refreshMethod: 'GET', extraFields: { all: true } });
  const app = await signedIn({ backend });
  void codeOf(app.session.refresh());
  await settle();
  expect(app.network.expectOne(({ url }) => url === REFRESH).request.body).toBeNull();
});

it('oauth2Backend adds extraFields to the refresh and the revocation', async () => {
  const extraFields = { resource: 'shop' };
  const app = await signedIn({
    backend: oauth2Backend({ tokenUrl: '/token', clientId: 'web', extraFields }),
  });
  const done = app.session.refresh();
  await settle();
  const refresh = app.network.expectOne('/token');
  refresh.flush(pair(2));
  await done;
  await app.session.logout();
  for (const { request } of [refresh, app.network.expectOne('/revoke')]) {
    expect(new URLSearchParams(request.body).get('resource')).toBe('shop');
  }
});

describe('renewsOnlyLive', () => {
  useFakeClock();

  const oauth2 = (options) => oauth2Backend({ tokenUrl: '/token', clientId: 'web', ...options });
  for (const [name, dialect] of Object.entries({ ...WITH_ROUTES, slidingBackend, oauth2 })) {
    for (const renewsOnlyLive of [true, false]) {
      it(`${renewsOnlyLive}: ${name} ${renewsOnlyLive ? 'renews' : 'waits'} past half of the life`, async () => {
        const backend = dialect({ renewsOnlyLive });
        const app = await signedIn({ backend }, {}, pair(1, { expiresIn: 600 }));
        shiftDate(310_000);
        app.send();
        expect(await app.open()).toHaveSize(renewsOnlyLive ? 2 : 1);
      });
    }
  }
});
