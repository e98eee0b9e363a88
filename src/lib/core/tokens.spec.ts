import { JwtHelperService } from '@auth0/angular-jwt';
import { jwt, setUp } from '../session.fixture';

describe('the claims of a token', () => {
  async function claimsIn(session, accessToken: string) {
    await session.start({ accessToken });
    return session.claims();
  }

  it('are what @auth0/angular-jwt reads, in every script and at every padding', async () => {
    const { session } = setUp();
    for (const name of ['Ada', 'Zoë', 'Жанна', '山田', '🙂', '???>>>~~~', '100%', '"\\']) {
      for (const padding of ['', 'a', 'ab']) {
        const token = jwt({ name, padding });
        expect(await claimsIn(session, token)).toEqual({ name, padding });
        expect(session.claims()).toEqual(new JwtHelperService().decodeToken(token));
      }
    }
  });

  it('are null for an opaque token, which signs in all the same', async () => {
    const { session } = setUp();
    for (const token of ['opaque', 'a.b.c', 'a..c', 'a.!!!.c', `a.${btoa('5')}.c`, 'a./w.c']) {
      expect([await claimsIn(session, token), session.status()]).toEqual([null, 'authenticated']);
    }
  });
});
