import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { RouterPreloader } from '@angular/router';
import { authGuard, memoryStorage, roleGuard } from '../index';
import { REFRESH, settle, setUp, storedRecord } from '../session.fixture';
import { anything, appWith, as, Page } from './routing.fixture';

describe('the guards', () => {
  const DEEP = '/inside/todos;m=1?page=2&q=a%20b#x';

  for (const kind of ['canLoad', 'canMatch', 'canActivate', 'canActivateChild']) {
    it(`as ${kind}: lead through the login and back to the exact URL, and out when the session ends`, async () => {
      const app = appWith([{ path: 'inside', [kind]: [authGuard], loadChildren: () => anything }]);
      const login = `/login?returnUrl=${encodeURIComponent(DEEP).replace('%3B', ';')}`;
      expect(await app.go(DEEP)).toBe(login);
      await app.session.start(as());
      expect(await app.url()).toBe(DEEP);
      app.session.refresh().catch(() => undefined);
      await app.answer(REFRESH, 400);
      expect(await app.url()).toBe(login);
    });
  }

  it('wait for a slow store', async () => {
    const storage = {
      ...memoryStorage(),
      get: () => new Promise((done) => setTimeout(done, 30, storedRecord())),
    };
    const app = appWith([{ path: 'inside', canMatch: [authGuard], children: anything }], {
      storage,
    });
    expect(await app.go('/inside/a')).toBe('/inside/a');
  });

  for (const returnUrl of [
    'https://elsewhere.test/',
    '//elsewhere.test',
    '/\\elsewhere.test',
    'javascript:alert(1)',
    '/login',
    '/login/?returnUrl=/login',
    '/login;a=1',
    '',
  ]) {
    it(`go home for the return URL "${returnUrl}"`, async () => {
      const app = appWith([]);
      await app.go(`/login?returnUrl=${encodeURIComponent(returnUrl)}`);
      await app.session.start(as());
      expect(await app.url()).toBe('/home');
    });
  }

  it('leave a guarded page on logout without a return URL, also when wrapped', async () => {
    const wrapped = (route, state) => authGuard(route, state);
    const app = appWith([{ path: 'inside', canActivate: [wrapped], component: Page }]);
    await app.session.start(as());
    await app.go('/inside');
    await app.session.logout();
    expect(await app.url()).toBe('/login');
  });

  it("leave a public page alone, and yield to the app's own navigation", async () => {
    const app = appWith([{ path: 'inside', canActivate: [authGuard], component: Page }]);
    await app.session.start(as());
    await app.go('/inside');
    void app.session.logout();
    expect(await app.go('/public')).toBe('/public');
    await app.session.start(as());
    await app.session.logout();
    expect(await app.url()).toBe('/public');
  });

  it('catch a logout that falls between the guard and the page', async () => {
    let arrive;
    const slow = new Promise((resolve) => (arrive = resolve));
    const app = appWith([
      { path: 'inside', canActivate: [authGuard], resolve: { a: () => slow }, component: Page },
    ]);
    await app.session.start(as());
    const going = app.go('/inside');
    await settle().then(settle);
    await app.session.logout();
    await settle();
    arrive(1);
    await going;
    expect(await app.url()).toBe('/login');
  });

  const endings = {
    'a refused refresh': (app) => app.answer('/api/a', 401).then(() => app.answer(REFRESH, 400)),
    endsSession: (app) => app.answer('/api/a', 410),
  };
  for (const [name, end] of Object.entries(endings)) {
    it(`lead to the login when a resolver meets ${name}`, async () => {
      const resolve = { a: () => inject(HttpClient).get('/api/a') };
      const app = appWith([{ path: 'inside', canMatch: [authGuard], resolve, component: Page }], {
        endsSession: ({ status }) => status === 410,
      });
      await app.session.start(as());
      app.router.navigateByUrl('/inside').catch(() => undefined);
      await end(app);
      expect(await app.url()).toBe('/login?returnUrl=%2Finside');
    });
  }

  it('do not hold an earlier refusal against the page on show', async () => {
    const selfOrAdmin = (route) => route.params.id === 'me' || roleGuard('ADMIN')(route);
    const app = appWith([{ path: 'users/:id', canActivate: [selfOrAdmin], component: Page }]);
    await app.session.start(as('USER'));
    expect([await app.go('/users/7'), await app.go('/users/me')]).toEqual([
      '/forbidden',
      '/users/me',
    ]);
    void app.session.refresh();
    await app.answer(REFRESH, 200, as('USER'));
    expect(await app.url()).toBe('/users/me');
  });

  it('name a redirect that goes round in circles', async () => {
    const app = appWith([{ path: 'home', redirectTo: 'login' }]);
    await app.session.start(as());
    const error = spyOn(console, 'error');
    await app.go('/login');
    expect(error).toHaveBeenCalledOnceWith(jasmine.stringMatching('/home leads back'));
  });

  it('ask once, not for ever, when canDeactivate says no', async () => {
    const stay = jasmine.createSpy().and.returnValue(false);
    const app = appWith([
      { path: 'inside', canActivate: [authGuard], canDeactivate: [stay], component: Page },
    ]);
    await app.session.start(as());
    await app.go('/inside');
    await app.session.logout();
    expect([await app.url(), stay.calls.count()]).toEqual(['/inside', 1]);
  });

  it('roleGuard sends strangers to log in and others to the forbidden page, also when a role is lost', async () => {
    const app = appWith([
      { path: 'admin', canMatch: [roleGuard('ADMIN', 'OWNER')], component: Page },
    ]);
    expect(await app.go('/admin')).toBe('/login?returnUrl=%2Fadmin');
    await app.session.start(as('USER'));
    expect(await app.url()).toBe('/forbidden');
    await app.session.start(as('OWNER'));
    expect(await app.go('/admin')).toBe('/admin');
    void app.session.refresh();
    await app.answer(REFRESH, 200, as('USER'));
    expect(await app.url()).toBe('/forbidden');
  });

  it('name the fix when withRouting is missing', () => {
    setUp();
    expect(() => TestBed.runInInjectionContext(() => authGuard({}))).toThrowError(
      /withRouting\(\)/,
    );
  });

  it('preloading waits for login, and leaves out what the user may not open', async () => {
    const loaded: string[] = [];
    const lazy = (path: string, more = {}) => ({
      path,
      loadChildren: () => (loaded.push(path), anything),
      ...more,
    });
    const app = appWith([
      lazy('inside', { canMatch: [authGuard] }),
      lazy('moderation', { canMatch: [roleGuard('MODERATOR')] }),
      lazy('admin', { canMatch: [roleGuard('ADMIN')] }),
      lazy('huge', { data: { preload: false } }),
    ]);
    TestBed.inject(RouterPreloader).setUpPreloading();
    await app.go('/public');
    expect(loaded).toEqual([]);
    await app.session.start(as('MODERATOR'));
    await settle();
    expect(loaded).toEqual(['inside', 'moderation']);
  });
});
