import { Location } from '@angular/common';
import { HttpClient } from '@angular/common/http';
import { Component, ErrorHandler, inject } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { RedirectCommand, Router } from '@angular/router';
import { catchError, EMPTY, map, NEVER, of } from 'rxjs';
import { injectUser, me, ME, withMe } from '../features/user/user.fixture';
import { authGuard, permissionGuard, roleGuard } from '../index';
import { REFRESH, settle } from '../session.fixture';
import { appWith, as, Page } from './routing.fixture';

const data = () => inject(HttpClient).get('/api/a');
const refuse = (app) => app.answer('/api/a', 401).then(() => app.answer(REFRESH, 400));
const LOGIN_FOR_B = '/login?returnUrl=%2Finside%2Fb';

/** A guarded parent with the children `a` and `b`, and a user who is at `from`. */
async function inside({
  slot = 'canActivate',
  a = {},
  b = {},
  from = '/inside/a',
  guard = authGuard,
}) {
  const children = [
    { path: 'a', component: Page, ...a },
    { path: 'b', component: Page, ...b },
  ];
  const app = appWith(
    [{ path: 'inside', [slot]: [guard], loadChildren: () => children }],
    {},
    withMe(),
  );
  await app.session.start(as());
  await app.answer(ME, 200, me('Ann', 'read'));
  await app.go(from);
  return { ...app, begin: (url: string) => void app.router.navigateByUrl(url).catch(() => false) };
}

describe('a private page is left', () => {
  const obstacles = {
    'a resolver that fails': { resolve: { data } },
    'a resolver that swallows': { resolve: { data: () => data().pipe(catchError(() => EMPTY)) } },
    'a resolver that hangs': { resolve: { data: () => data().pipe(catchError(() => NEVER)) } },
    'a resolver with a default': { resolve: { data: () => data().pipe(catchError(() => of(0))) } },
    'a guard that fails': { canActivate: [() => data().pipe(map(() => true))] },
    'a guard that says no': { canActivate: [() => data().pipe(catchError(() => of(false)))] },
    'a canMatch that fails': { canMatch: [() => data().pipe(map(() => true))] },
  };
  for (const slot of ['canLoad', 'canMatch', 'canActivate', 'canActivateChild']) {
    for (const [name, b] of Object.entries(obstacles)) {
      it(`with ${slot} on the parent, when ${name} meets the refusal`, async () => {
        const app = await inside({ slot, b });
        app.begin('/inside/b');
        await refuse(app);
        expect(await app.url()).toMatch(/^\/login\?returnUrl=%2Finside/);
      });
    }
  }

  for (const slot of ['canLoad', 'canMatch', 'canActivate', 'canActivateChild']) {
    for (const [name, b] of Object.entries(obstacles)) {
      it(`with permissionGuard in ${slot}, when ${name} meets the refusal`, async () => {
        const app = await inside({ slot, b, guard: permissionGuard('read') });
        app.begin('/inside/b');
        await refuse(app);
        expect(await app.url()).toMatch(/^\/login\?returnUrl=%2Finside/);
      });
    }

    it(`when the permission of ${slot} is lost while a child's resolver hangs`, async () => {
      const b = { resolve: { data: () => NEVER } };
      const app = await inside({ slot, b, guard: permissionGuard('read') });
      app.begin('/inside/b');
      await settle();
      injectUser().set(me('Ann'));
      expect(await app.url()).toBe('/forbidden');
    });
  }

  it('when a resolver answers the refusal with a redirect to another private page', async () => {
    const toA = () => new RedirectCommand(TestBed.inject(Router).parseUrl('/inside/a?failed=1'));
    const b = { resolve: { data: () => data().pipe(catchError(() => of(toA()))) } };
    const app = await inside({ b });
    app.begin('/inside/b');
    await refuse(app);
    expect(await app.url()).toMatch(/^\/login/);
  });

  it('when it is in a named outlet, beside a public page', async () => {
    const app = appWith([
      { path: 'chat', outlet: 'side', canActivate: [authGuard], component: Page },
    ]);
    await app.session.start(as());
    expect(await app.go('/public(side:chat)')).toBe('/public(side:chat)');
    await app.session.logout();
    expect(await app.url()).toBe('/login');
  });

  it('on coming online, when the code of the login page could not be fetched', async () => {
    let isOnline = false;
    const loadComponent = () =>
      isOnline ? Page : Promise.reject(new TypeError('Failed to fetch'));
    const app = appWith([
      { path: 'login', loadComponent },
      { path: 'inside', canActivate: [authGuard], component: Page },
    ]);
    const reported = spyOn(TestBed.inject(ErrorHandler), 'handleError');
    await app.session.start(as());
    await app.go('/inside');
    await app.session.logout();
    expect(await app.url()).toBe('/inside');
    expect(reported).toHaveBeenCalledOnceWith(jasmine.any(TypeError));
    isOnline = true;
    dispatchEvent(new Event('online'));
    expect(await app.url()).toBe('/login');
  });

  for (const slot of ['canLoad', 'canMatch', 'canActivate', 'canActivateChild']) {
    for (const at of ['/public', '/inside/a']) {
      it(`and ${slot} remembers a page that is asked for after a logout at ${at}`, async () => {
        const app = await inside({ slot });
        await app.go(at);
        await app.session.logout();
        await settle();
        await app.go('/inside/b');
        expect(await app.url()).toBe(LOGIN_FOR_B);
      });
    }

    it(`and ${slot} forgets a page that was on its way at a logout`, async () => {
      const app = await inside({ slot, b: { resolve: { data: () => NEVER } }, from: '/public' });
      app.begin('/inside/b');
      await settle();
      await app.session.logout();
      expect(await app.url()).toBe('/login');
    });
  }

  it('and the login leads on to the page that was asked for', async () => {
    const app = await inside({ b: obstacles['a resolver that swallows'], from: '/public' });
    app.begin('/inside/b');
    await refuse(app);
    expect(await app.url()).toBe(LOGIN_FOR_B);
    TestBed.inject(Location).back();
    expect(TestBed.inject(Location).path()).toBe('/public');
  });

  it('or never entered, when a guard before ours meets the refusal', async () => {
    const canActivate = [() => data().pipe(map(() => true))];
    const children = [{ path: 'b', canActivate: [authGuard], component: Page }];
    const app = appWith([{ path: 'inside', canActivate, children }]);
    await app.go('/login');
    await app.session.start(as());
    await app.url();
    void app.router.navigateByUrl('/inside/b').catch(() => false);
    await refuse(app);
    await app.answer('/api/a', 200);
    expect(await app.url()).toBe(LOGIN_FOR_B);
  });

  it('when a navigation to a public page fails', async () => {
    const broken = jasmine.createSpy().and.throwError('down');
    const app = appWith([
      { path: 'inside', canActivate: [authGuard], component: Page },
      { path: 'bye', resolve: { broken }, component: Page },
    ]);
    await app.session.start(as());
    await app.go('/inside');
    void app.session.logout();
    await app.router.navigateByUrl('/bye').catch(() => false);
    expect([await app.url(), broken.calls.count()]).toEqual(['/login', 1]);
  });

  for (const to of ['/inside/a', '/inside/b', '/inside/a?page=2']) {
    it(`when the app overtakes the way out with ${to}, three times`, async () => {
      let left = 3;
      const overtake = () => {
        if (left-- > 0) void inject(Router).navigateByUrl(to);
        return true;
      };
      const app = await inside({ a: { canDeactivate: [overtake] } });
      await app.session.logout();
      expect(await app.url()).toBe('/login');
    });
  }

  it('without freezing an app that overtakes it every time', async () => {
    const overtake = jasmine.createSpy().and.callFake(() => {
      void inject(Router).navigateByUrl('/inside/a');
      return false;
    });
    const app = await inside({ a: { canDeactivate: [overtake] } });
    await app.session.logout();
    expect(await app.url()).toBe('/inside/a');
    expect(overtake.calls.count()).toBeLessThan(100);
  });

  it('at the next navigation, after canDeactivate has kept it', async () => {
    let mayLeave = false;
    const app = await inside({ a: { canDeactivate: [() => mayLeave] } });
    await app.session.logout();
    expect(await app.url()).toBe('/inside/a');
    mayLeave = true;
    expect(await app.go('/inside/b')).toBe('/login');
  });

  it('and canLoad does not let a guest back into code that is loaded', async () => {
    let built = 0;
    @Component({ template: 'private' })
    class Private {
      readonly number = ++built;
    }
    const app = await inside({ slot: 'canLoad', b: { component: Private } });
    void app.session.refresh().catch(() => undefined);
    await app.answer(REFRESH, 400);
    expect([await app.go('/inside/b'), built]).toEqual([LOGIN_FOR_B, 0]);
  });

  it('when a role is lost in the refresh that a resolver waits for', async () => {
    const children = [
      { path: 'a', component: Page },
      { path: 'b', component: Page, resolve: { data } },
    ];
    const app = appWith([{ path: 'admin', canActivate: [roleGuard('ADMIN')], children }]);
    await app.session.start(as('ADMIN'));
    await app.go('/admin/a');
    void app.router.navigateByUrl('/admin/b');
    await app.answer('/api/a', 401);
    await app.answer(REFRESH, 200, as('USER'));
    await settle();
    expect(await app.url()).toBe('/forbidden');
  });
});
