import { cookieBackend } from '../index';
import { REFRESH, settle, setUp, signedIn } from '../session.fixture';

const API = 'https://api.example.com';
const OPEN_API = 'https://open.example.com';
const xsrfCookie = () => 'xsrf';

/** Whether a POST takes cookies to another origin, and its XSRF token. */
async function post(app, url: string, options = {}) {
  app.send(url, 'POST', options);
  await settle();
  const { withCredentials, headers } = app.network.expectOne(url).request;
  return [withCredentials, headers.get('X-XSRF-TOKEN')];
}

describe("cookieBackend and the app's requests", () => {
  const config = (options = {}) => ({
    apiUrl: [API, OPEN_API, '/local'],
    backend: cookieBackend({ xsrfCookie, ...options }),
  });

  it("gives a guest's requests cookies and the XSRF token, for the login's API", async () => {
    const app = setUp(config());
    expect(await post(app, `${API}/forgot-password`)).toEqual([true, 'xsrf']);
    expect(await post(app, `${OPEN_API}/a`)).toEqual([false, null]);
    expect(await post(app, `${OPEN_API}/a`, { withCredentials: true })).toEqual([true, 'xsrf']);
    expect(await post(app, 'https://other.example.com', { withCredentials: true })).toEqual([
      true,
      null,
    ]);
  });

  it("leaves a request's own `credentials` in force", async () => {
    const app = await signedIn(config(), {}, {});
    expect(await post(app, `${API}/a`, { credentials: 'omit' })).toEqual([false, null]);
    expect(await post(app, '/local/a', { credentials: 'omit' })).toEqual([false, null]);
    expect(await post(app, `${API}/a`, { credentials: 'same-origin' })).toEqual([false, null]);
    expect(await post(app, '/local/a', { credentials: 'same-origin' })).toEqual([false, 'xsrf']);
  });

  it('sends no cookies where `withCredentials` says so, unless the request asks', async () => {
    const withCredentials = ({ url }) => url.startsWith(`${API}/`);
    const app = await signedIn(config({ withCredentials }), {}, { accessToken: 'A' });
    expect(await post(app, `${API}/a`)).toEqual([true, 'xsrf']);
    expect(await post(app, `${OPEN_API}/a`)).toEqual([false, null]);
    expect(await post(app, `${OPEN_API}/a`, { credentials: 'include' })).toEqual([true, 'xsrf']);
    app.send(`${OPEN_API}/b`);
    expect(await app.answer(`${OPEN_API}/b`, 200)).toEqual(['Bearer A']);
  });

  for (const logoutWithBearer of [false, true]) {
    it(`uses two XSRF tokens, with logoutWithBearer ${logoutWithBearer}`, async () => {
      const backend = cookieBackend({
        xsrfCookie,
        refreshXsrfCookie: () => 'lasting',
        logoutWithBearer,
      });
      const app = await signedIn({ backend }, {}, {});
      expect(await post(app, '/api/a')).toEqual([true, 'xsrf']);
      const done = app.session.refresh();
      await settle();
      const refresh = app.network.expectOne(REFRESH);
      refresh.flush({ accessToken: 'A' });
      await done;
      await app.session.logout();
      const calls = [refresh, app.network.expectOne('/api/auth/logout')];
      expect(calls.map(({ request }) => request.headers.get('X-XSRF-TOKEN'))).toEqual([
        'lasting',
        logoutWithBearer ? 'xsrf' : 'lasting',
      ]);
    });
  }
});
