import { defer, of } from 'rxjs';
import { bearerBackend } from '../index';
import { pair, settle, shiftDate, signedIn, useFakeClock } from '../session.fixture';

describe('promise 2, refreshes are bounded:', () => {
  useFakeClock();

  async function counting() {
    const count = { refreshes: 0 };
    const refresh = () => defer(() => of(pair(++count.refreshes + 1)));
    const app = await signedIn({ backend: { ...bearerBackend(), refresh } });

    /** Sends a request, and answers each of its tries by the token that it carries. */
    async function call(url: string, statusFor: (token: string | null) => number = () => 401) {
      const outcome = app.send(url);
      while (!outcome.subscription.closed) {
        await settle();
        for (const sent of app.network.match(url)) {
          const status = statusFor(sent.request.headers.get('Authorization'));
          sent.flush('ok', { status, statusText: 'Answer' });
        }
      }
      return outcome.error?.status ?? 200;
    }
    return { ...app, count, call };
  }

  it('an endpoint that refuses every token causes one refresh, and its 401 goes to the caller', async () => {
    const { call, count, session } = await counting();
    for (let i = 0; i < 20; i++) expect(await call('/api/broken')).toBe(401);
    expect([count.refreshes, session.status()]).toEqual([1, 'authenticated']);
  });

  it('a URL that differs each time causes three', async () => {
    const { call, count } = await counting();
    for (let i = 0; i < 20; i++) await call(`/api/broken?at=${i}`);
    expect(count.refreshes).toBe(3);
  });

  it('calls that work in between do not reopen the loop', async () => {
    const { call, count } = await counting();
    for (let i = 0; i < 20; i++) {
      await call('/api/broken');
      await call('/api/fine', () => 200);
    }
    expect(count.refreshes).toBe(1);
  });

  it('nor does a call that works and looks the same, as when only a header differs', async () => {
    const { call, count } = await counting();
    for (let i = 0; i < 20; i++) {
      await call('/api/graphql');
      await call('/api/graphql', () => 200);
    }
    expect(count.refreshes).toBe(3);
  });

  it('an update that keeps the token does not count as its renewal', async () => {
    const { session, send, answer, count } = await counting();
    send();
    await session.update({ claims: { tenant: 2 } });
    await answer('/api/data', 401);
    expect([await answer('/api/data', 200), count.refreshes]).toEqual([['Bearer access-2'], 1]);
  });

  it('a poll of such an endpoint slows down to one refresh in five minutes', async () => {
    const { call, count } = await counting();
    for (let second = 0; second < 1200; second += 5) {
      await call('/api/broken');
      shiftDate(5000);
    }
    // After 0, 5, 20, 65, 200, 500, 800 and 1100 seconds.
    expect(count.refreshes).toBe(8);
  });

  it('real revocations in quick succession are each renewed, beside such an endpoint', async () => {
    const { call, count, session } = await counting();
    await call('/api/broken');
    for (let i = 0; i < 20; i++) {
      const revoked = `Bearer ${session.currentToken()}`;
      expect(await call('/api/data', (token) => (token === revoked ? 401 : 200))).toBe(200);
    }
    expect(count.refreshes).toBe(21);
  });
});
