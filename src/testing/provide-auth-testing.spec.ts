import { TestBed } from '@angular/core/testing';
import { Router, type UrlTree } from '@angular/router';
import { authGuard } from 'ngx-jwt-session';
import { firstValueFrom } from 'rxjs';
import { setUp, withoutTimers } from './kit.fixture';

describe('provideAuthTesting', () => {
  const claims = { sub: '1', roles: ['ADMIN'] };
  withoutTimers();

  it('is signed in from the first moment', () => {
    const { session, auth, network, load } = setUp({ claims });
    expect([session.status(), session.claims(), session.hasRole('ADMIN')]).toEqual([
      'authenticated',
      claims,
      true,
    ]);
    void load();
    expect(network.expectOne('/api/todos').request.headers.get('Authorization')).toBe(
      `Bearer ${auth.accessToken}`,
    );
  });

  it('is signed out without claims, and the guards work', async () => {
    const { session, auth } = setUp();
    expect(session.status()).toBe('anonymous');
    const result = await firstValueFrom(TestBed.runInInjectionContext(() => authGuard({})));
    expect(TestBed.inject(Router).serializeUrl(result as UrlTree)).toMatch(/^\/login/);
    expect(() => auth.expireToken()).toThrowError(/provideAuthTesting\({ claims }\)/);
  });

  it('holds a refresh, then completes it with new claims', async () => {
    const { session, auth, network, load } = setUp({ claims });
    const old = auth.accessToken;
    auth.expireToken();
    auth.holdRefresh();
    void load();
    void load();
    await new Promise((resolve) => requestAnimationFrame(resolve));
    network.expectNone('/api/todos');
    await auth.completeRefresh({ sub: '1' });
    expect(network.match('/api/todos')).toHaveSize(2);
    expect([auth.refreshCount, auth.accessToken === old, session.hasRole('ADMIN')]).toEqual([
      1,
      false,
      false,
    ]);
  });

  it('refuses the refresh that a 401 has asked for, and only that one', async () => {
    const { session, auth, network, load } = setUp({ claims });
    const outcome = load();
    network.expectOne('/api/todos').flush(null, { status: 401, statusText: 'Unauthorized' });
    await auth.refuseRefresh();
    expect([session.status(), await outcome]).toEqual(['anonymous', 'session_ended']);
    await session.login({});
    await session.refresh();
    expect(session.claims()).toEqual(claims);
  });

  it('refuses and accepts logins', async () => {
    const { session, auth } = setUp();
    auth.refuseLogin(429, { msg: 'Slow down' });
    await expectAsync(session.login({})).toBeRejectedWith(
      jasmine.objectContaining({ status: 429, error: { msg: 'Slow down' } }),
    );
    auth.acceptLogin(claims);
    await session.login({});
    expect(session.claims()).toEqual(claims);
  });

  it('scripts a login in two steps, and shows what the form sent', async () => {
    const { session, auth } = setUp();
    expect(auth.lastLogin).toBeNull();
    auth.challengeLogin({ ticket: 't' });
    const error = await session.login({ name: 'ann' }).catch((error) => error);
    expect([error.code, error.answer]).toEqual(['challenge', { ticket: 't' }]);
    expect(session.status()).toBe('anonymous');
    expect(auth.lastLogin).toEqual({ credentials: { name: 'ann' } });

    auth.acceptLogin(claims, { answer: { news: 3 } });
    expect(await session.login<object>({ code: '1' }, { path: '/code' })).toEqual({ news: 3 });
    expect(session.claims()).toEqual(claims);
    expect(auth.lastLogin).toEqual({ credentials: { code: '1' }, path: '/code' });
  });

  it('tells whether a login is remembered', async () => {
    const { session, auth } = setUp();
    expect(auth.isRemembered).toBeFalse();
    await session.login({});
    expect(auth.isRemembered).toBeTrue();
    await session.login({}, { remember: false });
    await session.refresh();
    expect([session.status(), auth.isRemembered]).toEqual(['authenticated', false]);
  });

  it('follows update() with currentToken, requests and refreshes', async () => {
    const { session, auth, network, load } = setUp({ claims });
    const login = session.loginId();
    expect(session.currentToken()).toBe(auth.accessToken);
    await session.update({ accessToken: 'other', claims: { tenant: 2 } });
    expect([session.currentToken(), auth.accessToken]).toEqual(['other', 'other']);
    void load();
    expect(network.expectOne('/api/todos').request.headers.get('Authorization')).toBe(
      'Bearer other',
    );
    await session.refresh();
    expect([session.loginId(), session.claims()]).toEqual([login, { tenant: 2 }]);
  });

  it('touches no real storage, lock or channel, and makes no request of its own', async () => {
    const spies = [
      spyOn(indexedDB, 'open'),
      spyOn(Storage.prototype, 'getItem'),
      spyOn(Storage.prototype, 'setItem'),
      spyOn(navigator.locks, 'request'),
      spyOn(BroadcastChannel.prototype, 'postMessage'),
    ];
    const { session, network } = setUp({ claims });
    await session.refresh();
    await session.logout();
    network.verify();
    expect(spies.map((spy) => spy.calls.count())).toEqual([0, 0, 0, 0, 0]);
  });
});
