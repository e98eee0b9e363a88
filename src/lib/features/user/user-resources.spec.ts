import { httpResource } from '@angular/common/http';
import { effect } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { jwt, pair, pass, REFRESH, setUp, useFakeClock } from '../../session.fixture';
import { injectUser, me, ME, withMe } from './user.fixture';

const REFUSED = '/api/refused';

/** Runs against a server that has the user, renews, and refuses all else. */
async function callsCausedBy(build: (app) => void) {
  const app = setUp({}, { features: [withMe()] });
  const calls = { [ME]: 0, [REFRESH]: 0, [REFUSED]: 0 };
  const tokens = (n: number) => pair(n, { accessToken: jwt({ n, roles: ['A'] }) });
  TestBed.runInInjectionContext(() => build({ session: app.session, user: injectUser() }));
  await app.session.start(tokens(0));
  for (let step = 0; step < 30; step++) {
    await pass(100);
    TestBed.tick();
    for (const open of app.network.match(() => true).filter(({ cancelled }) => !cancelled)) {
      const count = ++calls[open.request.url];
      if (open.request.url === ME) open.flush(me('Ann', 'read'));
      else if (open.request.url === REFRESH) open.flush(tokens(count));
      else open.flush(null, { status: 401, statusText: 'Unauthorized' });
    }
  }
  return calls;
}

describe('a resource whose URL answers 401 causes one refresh', () => {
  useFakeClock();
  const readers = {
    'the user': ({ user }) => user.value(),
    'a permission': ({ user }) => user.can('read'),
    'a role': ({ session }) => session.hasRole('A'),
  };

  for (const [name, read] of Object.entries(readers)) {
    it(`if it reads ${name}, and an effect reloads the user for each token`, async () => {
      const calls = await callsCausedBy((app) => {
        httpResource(() => (read(app) ? REFUSED : undefined));
        effect(() => app.session.currentToken() && app.user.reload());
      });
      expect([calls[REFRESH], calls[REFUSED]]).toEqual([1, 2]);
      expect(calls[ME]).toBeLessThanOrEqual(3);
    });
  }
});
