import { headerBackend, slidingBackend } from '../index';
import { jwt, signedIn } from '../session.fixture';

const PROBE = '/api/auth/profile';
const ADA = jwt({ sub: 'ada', iat: 2000 });

const OFFERS: [string, sent: string, offered: string, believed: boolean, headers?: object][] = [
  ['a later token of the same user', ADA, jwt({ sub: 'ada', iat: 2001 }), true],
  ['another token of the same second', ADA, jwt({ sub: 'ada', iat: 2000, jti: 2 }), true],
  ['a later token that ends sooner', jwt({ iat: 1, exp: 90 }), jwt({ iat: 2, exp: 50 }), true],
  ['a token that a proxy has just fetched', 'one', 'two', true, { Age: '0' }],
  ['an older token', ADA, jwt({ sub: 'ada', iat: 1999 }), false],
  ['an older token without iat', jwt({ exp: 2000 }), jwt({ exp: 1999 }), false],
  ["another user's token", ADA, jwt({ sub: 'bob', iat: 2001 }), false],
  ["another user_id's token", jwt({ user_id: 1 }), jwt({ user_id: 2 }), false],
  ['a token that a proxy has kept', 'one', 'two', false, { Age: '30' }],
];

const WAYS = {
  "headerBackend, in an API's answer": [headerBackend, '/api/data'],
  "slidingBackend, in an API's answer": [slidingBackend, '/api/data'],
  "slidingBackend, in the probe's answer": [slidingBackend, PROBE],
} as const;

for (const [way, [backend, url]] of Object.entries(WAYS)) {
  describe(way, () => {
    /** The access token after an answer that has offered one. */
    async function offer(app, token: string, headers = {}) {
      const done = url === PROBE ? app.session.refresh() : app.send();
      await app.answer(url, 200, {}, { 'Access-Token': token, ...headers });
      await done;
      return app.session.accessToken();
    }

    for (const [what, sent, offered, believed, headers] of OFFERS) {
      it(`${believed ? 'takes' : 'does not believe'} ${what}`, async () => {
        const app = await signedIn({ backend: backend() }, {}, { accessToken: sent });
        expect(await offer(app, offered, headers)).toBe(believed ? offered : sent);
      });
    }

    it('does not believe an opaque token that the last user held', async () => {
      const app = await signedIn({ backend: backend() }, {}, { accessToken: 'ada-1' });
      expect(await offer(app, 'ada-2')).toBe('ada-2');
      await app.session.logout();
      await app.session.start({ accessToken: 'bob-1' });
      expect(await offer(app, 'ada-2')).toBe('bob-1');
    });
  });
}
