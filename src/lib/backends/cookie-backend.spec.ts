import { cookieBackend } from '../index';
import { codeOf, REFRESH, settle, setUp, signedIn } from '../session.fixture';

const PROFILE = '/api/auth/profile';

describe('cookieBackend', () => {
  it('sends credentials under apiUrl only, and the XSRF token with changes only', async () => {
    const backend = cookieBackend({ xsrfCookie: () => 'xsrf', xsrfHeader: 'X-Csrf' });
    const app = await signedIn({ apiUrl: 'https://api.example.com', backend }, {}, {});
    const sent = (method: string, url: string) => {
      app.send(url, method);
      const { withCredentials, headers } = app.network.expectOne(url).request;
      return [withCredentials, headers.get('X-Csrf')];
    };
    expect(sent('GET', 'https://api.example.com/a')).toEqual([true, null]);
    expect(sent('DELETE', 'https://api.example.com/a')).toEqual([true, 'xsrf']);
    expect(sent('DELETE', 'https://cdn.example.com/a')).toEqual([false, null]);
  });

  it('replays with the XSRF token that the refresh has set', async () => {
    let xsrf = 'first';
    const app = await signedIn({ backend: cookieBackend({ xsrfCookie: () => xsrf }) }, {}, {});
    app.send('/api/data', 'POST');
    await app.answer('/api/data', 401);
    xsrf = 'second';
    await app.answer(REFRESH, 200, { accessToken: 'A' });
    expect(app.network.expectOne('/api/data').request.headers.get('X-XSRF-TOKEN')).toBe('second');
  });

  it('fails the login if the browser has not kept the cookies', async () => {
    const app = setUp({ backend: cookieBackend() });
    const outcome = app.session.login({}).catch(({ status }) => status);
    await app.answer('/api/auth/login', 200, {});
    await app.answer(PROFILE, 401);
    expect(await outcome).toBe(401);
    expect(app.session.status()).toBe('anonymous');
  });

  it("drops the old user's claims if only the profile fails after a login", async () => {
    const app = await signedIn({ backend: cookieBackend() }, {}, { claims: { sub: 'old' } });
    const done = app.session.login({});
    await app.answer('/api/auth/login', 200, {});
    await app.answer(PROFILE, 503);
    await done;
    expect([app.session.status(), app.session.claims()]).toEqual(['authenticated', null]);
    expect(app.eventsOf('user_changed')).toHaveSize(1);
  });

  it('tells the server of a logout that overtakes a login whose cookies are set', async () => {
    const app = setUp({ backend: cookieBackend() });
    const outcome = codeOf(app.session.login({}));
    await app.answer('/api/auth/login', 200, {});
    await app.session.logout();
    expect([await outcome, await app.open()]).toEqual(['session_ended', ['/api/auth/logout']]);
  });

  it('gets the claims of a login made elsewhere by a refresh', async () => {
    const app = await signedIn({ backend: cookieBackend() }, {}, {});
    const done = app.session.refresh();
    await app.answer(REFRESH, 204, null);
    await app.answer(PROFILE, 200, { name: 'Ada' });
    await done;
    expect(app.session.claims()).toEqual({ name: 'Ada' });
    expect(await app.session.accessToken()).toBeNull();
  });

  it('keeps the session and its claims if only the profile fails after a refresh', async () => {
    const app = await signedIn({ backend: cookieBackend() }, {}, { claims: { name: 'Ada' } });
    const done = app.session.refresh();
    await app.answer(REFRESH, 200, {});
    await app.answer(PROFILE, 403);
    await done;
    await settle();
    expect(app.session.claims()).toEqual({ name: 'Ada' });
  });
});

it('cookieBackend finds the claims by readClaims', async () => {
  const app = setUp({ backend: cookieBackend({ readClaims: ({ data }) => data }) });
  const done = app.session.login({});
  await app.answer('/api/auth/login', 200, { welcome: true });
  await app.answer(PROFILE, 200, { data: { name: 'Ada' } });
  expect([await done, app.session.claims()]).toEqual([{ welcome: true }, { name: 'Ada' }]);
});
