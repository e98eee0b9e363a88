import { lastingStore, until, useBrowser } from '../reload.fixture';
import {
  codeOf,
  jwt,
  pair,
  REFRESH,
  settle,
  setUp,
  signedIn,
  useFakeClock,
} from '../session.fixture';

const LOGIN = '/api/auth';

describe('login():', () => {
  useFakeClock();

  it("resolves with the server's whole answer", async () => {
    const app = setUp();
    const login = app.session.login<object>({});
    await app.answer(LOGIN, 200, pair(1, { mustChangePassword: true }));
    expect(await login).toEqual(pair(1, { mustChangePassword: true }));
  });

  it('a form that is submitted twice spends its one-time code once', async () => {
    const app = setUp();
    const logins = [1, 2].map(() => codeOf(app.session.login({ code: '123456' })));
    expect(await app.answer(LOGIN, 200, pair(1))).toHaveSize(1);
    expect(await Promise.all(logins)).toEqual(['resolved', 'resolved']);
    expect(app.eventsOf('session_started')).toHaveSize(1);
  });

  it('other credentials overtake the running login', async () => {
    const app = setUp();
    const logins = ['ada', 'bob'].map((name) => codeOf(app.session.login({ name })));
    await app.answer(LOGIN, 200, pair('bob'));
    expect(await Promise.all(logins)).toEqual(['session_ended', 'resolved']);
  });
});

describe('remember: false', () => {
  const browser = useBrowser();

  async function logIn(remember?: boolean) {
    const storage = lastingStore();
    const { session } = await browser.load({ storage });
    await session.start(pair(1), { remember });
    return { storage, session };
  }

  it('survives a reload', async () => {
    const { storage } = await logIn(false);
    expect((await browser.load({ storage })).session.currentToken()).toBe('access-1');
  });

  it('ends with the browser: the tokens are erased and revoked', async () => {
    const { storage, session } = await logIn(false);
    await session.update(pair(2));
    browser.endVisit();
    const app = await browser.load({ storage });
    expect(app.session.status()).toBe('anonymous');
    await until(() => !storage.text.includes('refresh-2'));
    expect(await app.open()).toEqual(['/api/auth/logout']);
  });

  it('is not the default', async () => {
    const { storage } = await logIn();
    browser.endVisit();
    expect((await browser.load({ storage })).session.status()).toBe('authenticated');
  });
});

describe('update():', () => {
  useFakeClock();

  it('keeps the login, and what is left out', async () => {
    const app = await signedIn();
    const loginId = app.session.loginId();
    await app.session.update({ accessToken: jwt({ tenant: 'b' }) });
    expect([app.session.loginId(), app.session.claims()]).toEqual([loginId, { tenant: 'b' }]);
    void app.session.refresh();
    expect(await app.answer(REFRESH, 200, pair(3))).toEqual(['Bearer refresh-1']);
  });

  it('is not undone by a refresh that was under way', async () => {
    const app = await signedIn();
    void app.session.refresh();
    await settle();
    const update = app.session.update(pair('tenant'));
    await app.answer(REFRESH, 200, pair(2));
    await update;
    expect(app.session.currentToken()).toBe('access-tenant');
  });

  it('never begins a login, or lands on the next one', async () => {
    const app = await signedIn();
    const late = codeOf(app.session.update(pair('tenant')));
    await app.session.logout();
    const signedOut = await codeOf(app.session.update(pair('tenant')));
    await app.session.start(pair('bob'));
    expect([await late, signedOut]).toEqual(['session_ended', 'session_ended']);
    expect(app.session.currentToken()).toBe('access-bob');
  });

  it('names tokens that are none', async () => {
    const app = await signedIn();
    expect(await codeOf(app.session.update({}))).toBe('invalid_tokens');
    expect(app.session.currentToken()).toBe('access-1');
  });
});
