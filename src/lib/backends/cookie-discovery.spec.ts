import { TestBed } from '@angular/core/testing';
import { cookieBackend, memoryStorage } from '../index';
import { jwt, REFRESH, setUp } from '../session.fixture';

type Exchange = [url: string, status: number, body?: unknown];

const PROFILE = '/api/auth/profile';
const LOGOUT = '/api/auth/logout';
const ADA = { user: { name: 'Ada' } };
const readClaims = ({ user }) => user;

describe('a session that the server began', () => {
  const STARTS: [string, options: object, Exchange[], found: boolean][] = [
    ['is found by the profile', {}, [[PROFILE, 200, ADA]], true],
    [
      'is found by a refresh, once the access cookie has expired',
      {},
      [
        [PROFILE, 401],
        [REFRESH, 204, null],
        [PROFILE, 200, ADA],
      ],
      true,
    ],
    [
      'is found by a refresh that gives the access token',
      { profilePath: null },
      [[REFRESH, 200, { accessToken: jwt(ADA.user) }]],
      true,
    ],
    [
      'is renewed at once where only a live token can be',
      { renewsOnlyLive: true },
      [
        [REFRESH, 200, {}],
        [PROFILE, 200, ADA],
      ],
      true,
    ],
    [
      'is not there if both are refused',
      {},
      [
        [PROFILE, 401],
        [REFRESH, 401],
      ],
      false,
    ],
    ['is not assumed in an outage', {}, [[PROFILE, 503]], false],
    ['is not there if the profile is empty', { refreshPath: null }, [[PROFILE, 200, null]], false],
    [
      'is not there if the server says 200 to guests',
      {},
      [
        [PROFILE, 200, { user: null }],
        [REFRESH, 200, {}],
        [PROFILE, 200, { user: null }],
      ],
      false,
    ],
    ['is not looked for by default', { discover: undefined }, [], false],
  ];
  for (const [behaviour, options, exchanges, found] of STARTS) {
    it(behaviour, async () => {
      const app = setUp({ backend: cookieBackend({ discover: true, readClaims, ...options }) });
      for (const [url, status, body] of exchanges) await app.answer(url, status, body);
      expect(await app.open()).toEqual([]);
      expect(app.session.status()).toBe(found ? 'authenticated' : 'anonymous');
      expect(app.session.claims()).toEqual(found ? ADA.user : null);
    });
  }

  it('cannot be looked for without a route to ask', () => {
    const options = { discover: true, profilePath: null, refreshPath: null };
    expect(() => cookieBackend(options)).toThrowError(/profilePath or a refreshPath/);
  });
});

describe('the page after a logout', () => {
  const NO_ROUTE = { logoutPath: null, refreshPath: null };
  const refused = (...urls: string[]) => urls.map((url): Exchange => [url, 401]);
  const LOGOUTS: [string, options: object, Exchange[], looks: boolean][] = [
    ['the server confirmed it', {}, [[LOGOUT, 204, null]], true],
    ['the user was offline', {}, [[LOGOUT, 0]], false],
    ['it was refused, and the session is dead', {}, refused(LOGOUT, PROFILE, REFRESH), true],
    ['it was refused, and the profile lives', {}, [...refused(LOGOUT), [PROFILE, 200, ADA]], false],
    [
      'it was refused, and the refresh cookie lives',
      {},
      [...refused(LOGOUT, PROFILE), [REFRESH, 200, { accessToken: 'A' }]],
      false,
    ],
    ['it was refused before an outage', {}, [...refused(LOGOUT, PROFILE), [REFRESH, 503]], false],
    ['there is no route, and the session is gone', NO_ROUTE, refused(PROFILE), true],
    ['there is no route, and the session lives', NO_ROUTE, [[PROFILE, 200, ADA]], false],
  ];

  for (const [condition, options, exchanges, looks] of LOGOUTS) {
    it(`${looks ? 'finds a new session' : 'stays signed out'} if ${condition}`, async () => {
      const backend = cookieBackend({ discover: true, readClaims, ...options });
      const config = { backend, storage: memoryStorage() };
      const first = setUp(config);
      await first.answer(PROFILE, 200, ADA);
      const done = first.session.logout({ waitForServer: true });
      for (const [url, status, body] of exchanges) await first.answer(url, status, body);
      await done;
      TestBed.resetTestingModule();

      const next = setUp(config);
      const asksForProfile = looks || options === NO_ROUTE;
      await next.answer(asksForProfile ? PROFILE : LOGOUT, 200, ADA);
      expect(next.session.status()).toBe(looks ? 'authenticated' : 'anonymous');
    });
  }
});
