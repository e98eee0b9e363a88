import { computed, ErrorHandler, inject, PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { EMPTY, of, Subject } from 'rxjs';
import { AuthSession, memoryStorage, withUser, type UserOptions } from '../../index';
import {
  pair,
  pass,
  REFRESH,
  settle,
  setUp,
  storedRecord,
  useFakeClock,
} from '../../session.fixture';
import { injectUser, me, ME, withMe, type Me } from './user.fixture';

const LOGIN = '/api/auth';
const ann = me('Ann', 'read');
const bob = me('Bob', 'write');
const fromLogin = (answer) => answer.user;

function appWith(options?: UserOptions<Me>, config = {}, providers: unknown[] = []) {
  const app = setUp(config, { features: [withMe(options)], providers });
  const user = injectUser();
  return {
    ...app,
    user,
    shown: () => [user.status(), user.value()],
    async logIn(answer: object) {
      const done = app.session.login({});
      await app.answer(LOGIN, 200, answer);
      await done;
    },
  };
}

async function asAnn(options?: UserOptions<Me>, config = {}) {
  const app = appWith(options, config);
  await app.session.start(pair(1));
  await app.answer(ME, 200, ann);
  return app;
}

describe('withUser', () => {
  useFakeClock();

  it('loads nothing for a guest', async () => {
    const { open, shown, user } = appWith();
    expect(await open()).toEqual([]);
    user.set(ann);
    expect([shown(), user.reload(), user.can('read')]).toEqual([['idle', null], false, false]);
  });

  it('loads the user with the token after a login', async () => {
    const { session, answer, shown } = appWith();
    await session.start(pair(1));
    expect(shown()).toEqual(['loading', null]);
    expect(await answer(ME, 200, ann)).toEqual(['Bearer access-1']);
    expect(shown()).toEqual(['resolved', ann]);
  });

  it('loads the user of a stored login, in an injection context', async () => {
    const storage = { ...memoryStorage(), get: () => storedRecord() };
    const load = () => of(me(`login ${inject(AuthSession).loginId()}`));
    const { shown } = appWith({ load }, { storage });
    await settle();
    expect(shown()).toEqual(['resolved', me('login a')]);
  });

  it('takes the user from the answer of a login, before anyone hears of that login', async () => {
    const { session, user, logIn, open } = appWith({ fromLogin });
    const seen: unknown[] = [];
    session.isAuthenticated$.subscribe((signedIn) => signedIn && seen.push(user.value()));
    await logIn(pair(1, { user: ann }));
    expect([seen, await open()]).toEqual([[ann], []]);
  });

  it('loads the user that an answer lacks', async () => {
    const { logIn, open } = appWith({ fromLogin });
    await logIn(pair(1));
    expect(await open()).toEqual([ME]);
  });

  it('reports a fromLogin that throws, and loads instead', async () => {
    const { logIn, open, session } = appWith({ fromLogin: (answer) => answer.data.user });
    const reported = spyOn(TestBed.inject(ErrorHandler), 'handleError');
    await logIn(pair(1));
    expect(reported).toHaveBeenCalledOnceWith(jasmine.any(TypeError));
    expect([session.status(), await open()]).toEqual(['authenticated', [ME]]);
  });

  it('says what is missing when there is neither an answer nor a loader', async () => {
    const { session, user } = appWith({ fromLogin, load: undefined });
    await session.start(pair(1));
    await pass(1000);
    expect([user.status(), `${user.error()}`]).toEqual(['error', jasmine.stringMatching('`load`')]);
    expect(user.reload()).toBeFalse();
  });

  it('keeps the user through a refresh and an update', async () => {
    const { session, answer, open, shown } = await asAnn();
    void session.refresh();
    await answer(REFRESH, 200, pair(2));
    await session.update(pair(3));
    expect([await open(), shown()]).toEqual([[], ['resolved', ann]]);
  });

  it('writes nothing of the user to the store', async () => {
    const storage = memoryStorage();
    const writes = spyOn(storage, 'set').and.callThrough();
    const { logIn, user, session, answer } = appWith({ fromLogin }, { storage });
    await logIn(pair(1, { user: ann }));
    user.set(bob);
    void session.refresh();
    await answer(REFRESH, 200, pair(2));
    const written = writes.calls.allArgs().join();
    expect(written).toContain('refresh-2');
    expect(written).not.toMatch(/Ann|Bob/);
  });

  it('loads nothing on a server', async () => {
    const { session, open, shown } = appWith({}, {}, [
      { provide: PLATFORM_ID, useValue: 'server' },
    ]);
    await session.start(pair(1));
    expect([await open(), shown()]).toEqual([[], ['idle', null]]);
  });

  describe('belongs to one login:', () => {
    it('a logout clears it at once', async () => {
      const { session, shown, user } = await asAnn();
      void session.logout();
      expect([shown(), user.can('read')]).toEqual([['idle', null], false]);
    });

    it('a refused refresh clears it', async () => {
      const { send, answer, shown } = await asAnn();
      send();
      await answer('/api/data', 401);
      await answer(REFRESH, 401);
      expect(shown()).toEqual(['idle', null]);
    });

    it('a login over a login never shows the last user', async () => {
      const { session, user } = await asAnn();
      const seen: unknown[] = [];
      session.events$.subscribe(() => seen.push(user.value()));
      await session.start(pair(2));
      expect(new Set(seen)).toEqual(new Set([null]));
    });

    it('a slow answer does not reach the next user', async () => {
      const answers = [new Subject<Me>(), new Subject<Me>()];
      const loads = [...answers];
      const { session, shown } = appWith({ load: () => loads.shift()! });
      await session.start(pair(1));
      await settle();
      await session.start(pair(2));
      await settle();
      expect(answers[0].observed).toBeFalse();
      answers[0].next(ann);
      await settle();
      expect(shown()).toEqual(['loading', null]);
      answers[1].next(bob);
      await settle();
      expect(shown()).toEqual(['resolved', bob]);
    });

    it('the retries end with it', async () => {
      const load = jasmine.createSpy().and.throwError('down');
      const { session, user } = appWith({ load });
      await session.start(pair(1));
      await settle();
      void session.logout();
      await pass(2000);
      expect([load.calls.count(), user.status(), user.error()]).toEqual([1, 'idle', undefined]);
    });
  });

  describe('after a failed load', () => {
    for (const status of [0, 403, 404, 500]) {
      it(`with status ${status} shows it, stays signed in and tries again`, async () => {
        const { session, answer, user, shown } = appWith();
        await session.start(pair(1));
        await answer(ME, status);
        expect([session.status(), shown()]).toEqual(['authenticated', ['error', null]]);
        expect(user.error()).toEqual(jasmine.objectContaining({ status }));
        await pass(600);
        await answer(ME, 200, ann);
        expect([shown(), user.error()]).toEqual([['resolved', ann], undefined]);
      });
    }

    it('stays signed in if the answer is 401 for a new token too', async () => {
      const { session, answer, shown } = appWith();
      await session.start(pair(1));
      await answer(ME, 401);
      await answer(REFRESH, 200, pair(2));
      await answer(ME, 401);
      expect([session.status(), shown()]).toEqual(['authenticated', ['error', null]]);
    });

    it('backs off, stops after eight tries, and begins again on coming online', async () => {
      const times: number[] = [];
      const load = () => {
        times.push(Date.now());
        return EMPTY;
      };
      const { session, user } = appWith({ load });
      await session.start(pair(1));
      await pass(200_000);
      const pauses = times.slice(1).map((time, i) => time - times[i]);
      expect(pauses).toHaveSize(7);
      pauses.forEach((pause, i) => expect(pause).toBeGreaterThanOrEqual(400 * 2 ** i));
      expect(`${user.error()}`).toContain('load gave no user');
      dispatchEvent(new Event('online'));
      await settle();
      expect(times).toHaveSize(9);
    });

    it('counts a load that hangs as failed', async () => {
      const { session, user } = appWith({}, { timeoutMs: 2000 });
      await session.start(pair(1));
      await pass(2100);
      expect(user.error()).toEqual(jasmine.objectContaining({ code: 'timeout' }));
    });
  });

  describe('AuthUser', () => {
    it('keeps the value during a reload, and after one that fails', async () => {
      const { user, answer, shown } = await asAnn();
      expect([user.reload(), shown()]).toEqual([true, ['reloading', ann]]);
      await answer(ME, 500);
      expect(shown()).toEqual(['error', ann]);
      user.reload();
      await answer(ME, 200, bob);
      expect(shown()).toEqual(['resolved', bob]);
    });

    it('wakes no reader for a user with the same data, or the same permissions', async () => {
      const { user, answer } = await asAnn();
      const runs = { value: 0, can: 0 };
      const readers = [
        computed(() => [user.value(), runs.value++]),
        computed(() => [user.can('read'), runs.can++]),
      ];
      async function reloadAs(next: Me) {
        user.reload();
        await answer(ME, 200, next);
        for (const read of readers) read();
        return { ...runs };
      }
      expect(await reloadAs(me('Ann', 'read'))).toEqual({ value: 1, can: 1 });
      expect(await reloadAs(me('Ann', 'read'))).toEqual({ value: 1, can: 1 });
      expect(await reloadAs(me('Anne', 'read'))).toEqual({ value: 2, can: 1 });
      expect(await reloadAs(me('Anne', 'write'))).toEqual({ value: 3, can: 2 });
    });

    it('sees a change that was made in place, and undoes one', async () => {
      const { user, answer } = await asAnn();
      user.set(me('Cy'));
      user.value()!.name = 'edited';
      user.reload();
      await answer(ME, 200, me('Cy'));
      const name = computed(() => user.value()?.name);
      expect(name()).toBe('Cy');
      user.value()!.name = 'edited';
      user.set({ ...user.value()! });
      expect(name()).toBe('edited');
    });

    it('does not take two instances for the same', async () => {
      const { user } = await asAnn();
      const withGrants = (...grants: string[]) => ({ ...ann, grants: new Set(grants) });
      const next = withGrants('b');
      user.set(withGrants('a'));
      user.set(next);
      expect(user.value()).toBe(next);
    });

    it('lets set() overtake a load', async () => {
      const { user, open, shown } = await asAnn();
      user.reload();
      await settle();
      user.set(bob);
      expect([await open(), shown()]).toEqual([[], ['local', bob]]);
    });

    it('can() asks for any of the permissions, exactly, and is reactive', async () => {
      const { user } = await asAnn();
      const mayWrite = computed(() => user.can('write'));
      expect([user.can('write', 'read'), user.can('READ'), user.can('rea'), user.can()]).toEqual([
        true,
        false,
        false,
        false,
      ]);
      expect(mayWrite()).toBeFalse();
      user.set(bob);
      expect(mayWrite()).toBeTrue();
    });

    it('grants nothing to a user whose list is missing', async () => {
      const { user } = await asAnn();
      user.set({ name: 'Ann' } as Me);
      expect([user.can('read'), user.can(undefined!)]).toEqual([false, false]);
    });

    it('names mistakes', async () => {
      const { user } = await asAnn({ permissions: undefined });
      expect(() => user.can('read')).toThrowError(/withUser\({ permissions }\)/);
      expect(() => user.set(null!)).toThrowError(/logout\(\)/);
      for (const options of [undefined, null, {}, { load: '/api/me' }]) {
        expect(() => withUser(options as never)).toThrowError(/`load` or `fromLogin`/);
      }
    });
  });
});
