import { httpResource } from '@angular/common/http';
import { effect } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { jwt, pair, REFRESH, settle, signedIn, useFakeClock } from '../session.fixture';

describe('promise 9, signals change only when their value does:', () => {
  useFakeClock();

  const tokens = (n: number) => pair(n, { claims: { name: 'Ada', roles: ['USER'] } });

  function countRuns(read: () => unknown) {
    const count = { runs: 0 };
    TestBed.runInInjectionContext(() =>
      effect(() => {
        read();
        count.runs++;
      }),
    );
    TestBed.tick();
    return count;
  }

  it('a refresh moves currentToken, and leaves equal claims, the status and loginId alone', async () => {
    const app = await signedIn({}, {}, tokens(1));
    const { claims, status, loginId, currentToken } = app.session;
    const counts = [claims, status, loginId, currentToken].map(countRuns);
    void app.session.refresh();
    await app.answer(REFRESH, 200, tokens(2));
    TestBed.tick();
    expect(counts.map(({ runs }) => runs)).toEqual([1, 1, 1, 2]);
    await app.session.logout();
    expect(currentToken()).toBeNull();
  });

  it('hasRole wakes its reader only when the answer changes', async () => {
    const tokensWith = (n, roles) => pair(n, { accessToken: jwt({ jti: n, roles }) });
    const { session } = await signedIn({}, {}, tokensWith(1, ['USER']));
    const count = countRuns(() => session.hasRole('USER'));
    await session.update(tokensWith(2, ['USER']));
    TestBed.tick();
    expect(count.runs).toBe(1);
    await session.update(tokensWith(3, []));
    TestBed.tick();
    expect(count.runs).toBe(2);
  });

  it('an effect that calls the session does not come to depend on it', async () => {
    const app = await signedIn();
    const count = countRuns(() => void app.session.refresh());
    await app.answer(REFRESH, 200, pair(2));
    TestBed.tick();
    expect([count.runs, await app.open()]).toEqual([1, []]);
  });

  it('a resource that reads the token, and is always refused, causes one refresh', async () => {
    const app = await signedIn();
    TestBed.runInInjectionContext(() =>
      httpResource(() => (app.session.currentToken() ? { url: '/api/data' } : undefined)),
    );
    let refreshes = 0;
    for (let round = 0; round < 20; round++) {
      TestBed.tick();
      await settle();
      for (const call of app.network.match(() => true).filter((each) => !each.cancelled)) {
        if (call.request.url === REFRESH) call.flush(pair(++refreshes + 1));
        else call.flush('', { status: 401, statusText: 'No' });
      }
    }
    expect(refreshes).toBe(1);
  });
});
