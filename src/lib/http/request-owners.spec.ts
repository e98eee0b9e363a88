import { HttpContext } from '@angular/common/http';
import { repeat, retry } from 'rxjs';
import { authInterceptor } from '../index';
import { ENDED, failure, jwt, pair, pass, signedIn, useFakeClock } from '../session.fixture';

const cloning = (request, next) => next(request.clone({ setHeaders: { 'X-Trace': '1' } }));
const tokensOf = (sub: string, n = 1) => pair(n, { accessToken: jwt({ sub, n }) });

describe('promise 5, nothing passes between users:', () => {
  useFakeClock();

  const signedInAsAda = () =>
    signedIn({}, { interceptors: [cloning, authInterceptor] }, tokensOf('ada'));

  async function failedOnce(app, method: string, body: unknown) {
    const call: any = {};
    app.http
      .request(method, '/api/orders', { body })
      .pipe(retry({ count: 1, delay: 1000 }))
      .subscribe({ error: (error) => (call.error = error) });
    await app.answer('/api/orders', 503);
    return call;
  }

  for (const [method, body] of [
    ['POST', { item: 1 }],
    ['PUT', 'text'],
    ['PATCH', new FormData()],
    ['DELETE', null],
  ] as const) {
    it(`a ${method} that retry() repeats after another user's login fails`, async () => {
      const app = await signedInAsAda();
      const call = await failedOnce(app, method, body);
      await app.session.start(tokensOf('bob'));
      await pass(1000);
      expect([failure(call), await app.open()]).toEqual([ENDED, []]);
    });
  }

  it('it is sent if the same user has logged in again', async () => {
    const app = await signedInAsAda();
    await failedOnce(app, 'POST', {});
    await app.session.start(tokensOf('ada', 2));
    await pass(1000);
    expect(await app.answer('/api/orders', 200)).toEqual([`Bearer ${jwt({ sub: 'ada', n: 2 })}`]);
  });

  for (const method of ['GET', 'POST']) {
    it(`a poll by ${method} goes on under the next login`, async () => {
      const app = await signedInAsAda();
      app.http
        .request(method, '/api/news')
        .pipe(repeat({ count: 2, delay: 1000 }))
        .subscribe();
      await app.answer('/api/news', 200);
      await app.session.start(pair('bob'));
      await pass(1000);
      expect(await app.answer('/api/news', 200)).toEqual(['Bearer access-bob']);
    });
  }

  it("a context that requests share binds none of them to the last one's user", async () => {
    const app = await signedInAsAda();
    const context = new HttpContext();
    app.send('/api/orders', 'POST', { context, body: { item: 1 } });
    await app.answer('/api/orders', 503);
    await app.session.start(pair('bob'));
    app.send('/api/orders', 'POST', { context, body: { item: 1 } });
    expect(await app.answer('/api/orders', 200)).toEqual(['Bearer access-bob']);
  });
});
