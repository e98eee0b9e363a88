// docs/recipes.md names the source of each backend's answers, beside its recipe.
import type { Documented } from './stand-in.fixture';

const password = 'secret';
const API = 'https://api.example.com';

const DJANGO_INVALID = { detail: 'Token is invalid or expired', code: 'token_not_valid' };

const django: Documented = {
  apiUrl: `${API}/api`,
  credentials: { username: 'ada', password },
  guarded: '/me/',
  wrongPassword: 401,
  life: 300,
  refusal: 401,
  revokes: true,
  expired: { detail: 'Given token not valid for any token type', code: 'token_not_valid' },
  routes: ({ jwt, refreshToken, renewing }) => ({
    '/token/': ({ json }) =>
      json.password === password
        ? [200, { refresh: refreshToken(), access: jwt({ user_id: 1 }) }]
        : [401, { detail: 'No active account found with the given credentials' }],
    '/token/refresh/': ({ json }) =>
      renewing.has(json.refresh) ? [200, { access: jwt({ user_id: 1 }) }] : [401, DJANGO_INVALID],
    '/token/blacklist/': ({ json }) =>
      renewing.delete(json.refresh) ? [200, {}] : [401, DJANGO_INVALID],
  }),
};

const aspNet: Documented = {
  apiUrl: API,
  credentials: { email: 'ada@example.com', password },
  guarded: '/manage/info',
  wrongPassword: 401,
  life: 3600,
  refusal: 401,
  revokes: false,
  routes({ opaque, refreshToken, renewing }) {
    const pair = () => ({
      tokenType: 'Bearer',
      accessToken: opaque(),
      expiresIn: 3600,
      refreshToken: refreshToken(),
    });
    return {
      '/login': ({ json }) =>
        json.password === password ? [200, pair()] : [401, { status: 401, detail: 'Failed' }],
      '/refresh': ({ json }) => (renewing.has(json.refreshToken) ? [200, pair()] : [401]),
    };
  },
};

const UNAUTHENTICATED = { message: 'Unauthenticated.' };

/** With the server-side changes that the recipe asks for. */
const laravel: Documented = {
  apiUrl: `${API}/api`,
  credentials: { email: 'ada@example.com', password },
  guarded: '/user',
  wrongPassword: 401,
  life: 3600,
  refusal: 401,
  revokes: true,
  expired: UNAUTHENTICATED,
  routes({ jwt, refreshToken, live, renewing }) {
    const answer = () => ({
      access_token: refreshToken(jwt({ sub: '1' })),
      token_type: 'bearer',
      expires_in: 3600,
    });
    const blacklist = (token) => (live.delete(token), renewing.delete(token));
    return {
      '/auth/login': ({ json }) =>
        json.password === password ? [200, answer()] : [401, { error: 'Unauthorized' }],
      '/auth/refresh': ({ bearer }) =>
        blacklist(bearer) ? [200, answer()] : [401, UNAUTHENTICATED],
      '/auth/logout': ({ bearer }) =>
        live.has(bearer) && blacklist(bearer)
          ? [200, { message: 'Successfully logged out' }]
          : [401, UNAUTHENTICATED],
    };
  },
};

const directusError = (code: string) => ({ errors: [{ extensions: { code } }] });

const directus: Documented = {
  apiUrl: API,
  credentials: { email: 'ada@example.com', password },
  guarded: '/users/me',
  wrongPassword: 401,
  life: 900,
  refusal: 401,
  revokes: true,
  expired: directusError('TOKEN_EXPIRED'),
  routes({ jwt, refreshToken, renewing }) {
    const pair = () => ({
      data: { expires: 900_000, refresh_token: refreshToken(), access_token: jwt({ id: 'a1' }) },
    });
    const invalid = directusError('INVALID_CREDENTIALS');
    const presented = ({ mode = 'json', refresh_token }) => mode === 'json' && refresh_token;
    return {
      '/auth/login': ({ json }) => (json.password === password ? [200, pair()] : [401, invalid]),
      '/auth/refresh': ({ json }) =>
        renewing.delete(presented(json)) ? [200, pair()] : [401, invalid],
      '/auth/logout'({ json }) {
        if (!presented(json)) return [400, directusError('INVALID_PAYLOAD')];
        renewing.delete(presented(json));
        return [204];
      },
    };
  },
};

const strapiError = (status: number, message: string) => ({
  data: null,
  error: { status, message },
});

const strapi: Documented = {
  apiUrl: `${API}/api`,
  credentials: { identifier: 'ada', password },
  guarded: '/users/me',
  wrongPassword: 400,
  life: 600,
  refusal: 401,
  revokes: true,
  expired: strapiError(401, 'Missing or invalid credentials'),
  routes({ jwt, refreshToken, live, renewing }) {
    const pair = () => ({ jwt: jwt({ userId: '1' }), refreshToken: refreshToken() });
    return {
      '/auth/local': ({ json }) =>
        json.password === password
          ? [200, { ...pair(), user: { id: 1, username: 'ada' } }]
          : [400, strapiError(400, 'Invalid identifier or password')],
      '/auth/refresh': ({ json }) =>
        renewing.delete(json.refreshToken)
          ? [200, pair()]
          : [401, strapiError(401, 'Invalid refresh token')],
      '/auth/logout'({ bearer }) {
        if (!live.has(bearer)) return [401, strapi.expired];
        renewing.clear();
        return [200, { ok: true }];
      },
    };
  },
};

const dummyJson: Documented = {
  apiUrl: 'https://dummyjson.com',
  credentials: { username: 'ada', password },
  guarded: '/auth/me',
  wrongPassword: 400,
  life: 3600,
  refusal: 403,
  revokes: false,
  expired: { message: 'Token Expired!' },
  routes({ jwt, refreshToken, renewing }) {
    const user = { id: 1, username: 'ada' };
    const pair = () => ({ accessToken: jwt(user), refreshToken: refreshToken() });
    return {
      '/auth/login': ({ json }) =>
        json.password === password
          ? [200, { ...pair(), ...user }]
          : [400, { message: 'Invalid credentials' }],
      '/auth/refresh': ({ json }) =>
        renewing.has(json.refreshToken)
          ? [200, pair()]
          : [403, { message: 'Invalid refresh token' }],
    };
  },
};

const REALM = 'https://id.example.com/realms/shop/protocol/openid-connect';

const keycloak: Documented = {
  apiUrl: API,
  credentials: { username: 'ada', password },
  guarded: '/orders',
  wrongPassword: 401,
  life: 300,
  refusal: 400,
  revokes: true,
  role: 'editor',
  routes({ jwt, refreshToken, renewing }) {
    const pair = () => ({
      access_token: jwt({ sub: 'a1', realm_access: { roles: ['editor'] } }),
      expires_in: 300,
      refresh_expires_in: 1800,
      refresh_token: refreshToken(),
      token_type: 'Bearer',
      'not-before-policy': 0,
    });
    const refused = { error: 'invalid_grant' };
    return {
      [`${REALM}/token`]({ form }) {
        if (form.client_id !== 'shop-web') return [401, { error: 'invalid_client' }];
        if (form.grant_type === 'password') {
          return form.password === password ? [200, pair()] : [401, refused];
        }
        if (form.grant_type !== 'refresh_token') return [400, { error: 'unsupported_grant_type' }];
        return renewing.has(form.refresh_token) ? [200, pair()] : [400, refused];
      },
      [`${REALM}/revoke`]({ form }) {
        if (form.client_id !== 'shop-web') return [401, { error: 'invalid_client' }];
        renewing.delete(form.token);
        return [200];
      },
    };
  },
};

const NEST_401 = { message: 'Unauthorized', statusCode: 401 };

const nest: Documented = {
  apiUrl: API,
  credentials: { email: 'ada@example.com', password },
  guarded: '/me',
  wrongPassword: 401,
  life: 900,
  refusal: 401,
  revokes: true,
  expired: NEST_401,
  routes({ jwt, refreshToken, renewing }) {
    const pair = () => ({
      accessToken: jwt({ sub: '1' }),
      refreshToken: refreshToken(),
      expiresIn: 900,
    });
    return {
      '/auth/token': ({ json }) => (json.password === password ? [200, pair()] : [401, NEST_401]),
      '/auth/token/refresh': ({ json }) =>
        renewing.delete(json.refreshToken) ? [200, pair()] : [401, NEST_401],
      '/auth/token/revoke': ({ json }) => (renewing.delete(json.refreshToken), [204]),
    };
  },
};

const nestJwtSample: Documented = {
  ...nest,
  credentials: { username: 'ada', password },
  guarded: '/auth/profile',
  life: 60,
  refusal: null,
  revokes: false,
  routes: ({ jwt }) => ({
    '/auth/login': ({ json }) =>
      json.password === password ? [200, { access_token: jwt({ sub: 1 }) }] : [401, NEST_401],
  }),
};

/** By the heading of the recipe. */
export const DOCUMENTED = {
  'Django SimpleJWT': django,
  'ASP.NET Core Identity': aspNet,
  'Laravel jwt-auth': laravel,
  Directus: directus,
  'Strapi 5': strapi,
  DummyJSON: dummyJson,
  Keycloak: keycloak,
  NestJS: nest,
  'NestJS without refresh': nestJwtSample,
};
