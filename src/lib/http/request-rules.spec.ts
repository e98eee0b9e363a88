import { ErrorHandler } from '@angular/core';
import { cookieBackend } from '../index';
import { pair, REFRESH, settle, setUp, signedIn, useFakeClock } from '../session.fixture';

describe('promise 9, a callback that throws is reported, and the default rule applies:', () => {
  useFakeClock();

  async function withThrowing(option: string) {
    const reported: string[] = [];
    const providers = [
      { provide: ErrorHandler, useValue: { handleError: (error) => reported.push(error.message) } },
    ];
    const callback = () => {
      throw new TypeError('oops');
    };
    return { ...(await signedIn({ [option]: callback }, { providers })), reported };
  }

  it('needsRefresh, on a 204', async () => {
    const app = await withThrowing('needsRefresh');
    const call = app.send();
    await app.answer('/api/data', 204, null);
    expect([call.value, call.error, app.reported]).toEqual([null, undefined, ['oops']]);
  });

  for (const option of ['needsRefresh', 'endsSession']) {
    it(`${option}, on a 401`, async () => {
      const app = await withThrowing(option);
      app.send();
      await app.answer('/api/data', 401);
      await app.answer(REFRESH, 200, pair(2));
      expect([app.reported, await app.open()]).toEqual([['oops'], ['/api/data']]);
    });
  }
});

describe('forms:', () => {
  useFakeClock();

  it('needsRefresh sees the request, so a wrong current password is sent once', async () => {
    const seen: unknown[] = [];
    const app = await signedIn({
      needsRefresh: ({ status, request }) => {
        seen.push(request.headers.get('Authorization'));
        return status === 401 && !request.url.endsWith('/password');
      },
    });
    const call = app.send('/api/password', 'POST');
    await app.answer('/api/password', 401);
    expect([call.error.status, seen, await app.open()]).toEqual([401, [null], []]);
  });

  it("a guest's POST to an API on another origin has the XSRF header, and no other host's", async () => {
    const backend = cookieBackend({ xsrfCookie: () => 'proof' });
    const app = setUp({ apiUrl: 'https://api.test', backend });
    await settle();
    const headers = ['https://api.test/contact', 'https://other.test/contact'].map((url) => {
      app.send(url, 'POST');
      return app.network.expectOne(url).request.headers.get('X-XSRF-TOKEN');
    });
    expect(headers).toEqual(['proof', null]);
  });
});
