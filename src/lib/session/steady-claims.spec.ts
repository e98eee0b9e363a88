import { slidingBackend } from '../index';
import { jwt, shiftDate, signedIn, useFakeClock } from '../session.fixture';

describe('promise 2, with a new token on every answer:', () => {
  useFakeClock();

  async function sliding() {
    const accessToken = jwt({ sub: 'ada', jti: 0 });
    const app = await signedIn({ backend: slidingBackend() }, {}, { accessToken });
    async function slideTo(claims: object) {
      app.send();
      await app.answer('/api/data', 200, 'ok', { 'Access-Token': jwt({ sub: 'ada', ...claims }) });
      return app.session.claims();
    }
    for (let jti = 1; jti <= 10; jti++) await slideTo({ jti });
    return { ...app, slideTo };
  }

  it('the claims come to rest, so that a resource which reads them does too', async () => {
    const { session } = await sliding();
    expect(session.claims()).toEqual({ sub: 'ada', jti: 3 });
    expect(session.currentToken()).toBe(jwt({ sub: 'ada', jti: 10 }));
  });

  it('a change of what they say about the user shows at once', async () => {
    const { slideTo } = await sliding();
    expect(await slideTo({ jti: 11, role: 'A' })).toEqual({ sub: 'ada', jti: 11, role: 'A' });
  });

  it('they follow the token again after the burst', async () => {
    const { slideTo } = await sliding();
    shiftDate(11_000);
    expect(await slideTo({ jti: 11 })).toEqual({ sub: 'ada', jti: 11 });
  });
});
