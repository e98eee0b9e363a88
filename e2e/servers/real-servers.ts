import { heavyNode, node, python, type Program } from './harness/server-process';

/** A server, and what the scenarios have to know of it. */
export interface RealServer {
  program: Program;
  /** Tells the program which of its set-ups to run. */
  mode?: string;
  credentials: object;
  wrongPassword: number;
  /** A request under `apiUrl` that needs a login. */
  guarded: string;
  /** The status of that request with an expired token. */
  expired: number;
  /** A claim that the session has after the login; none if the token is opaque. */
  claim?: string;
  /** The refresh call; none if the server has no refresh. */
  refresh?: string;
  logout: string;
  renewsOnlyLive?: boolean;
  /** It turns a live access token away once its login has ended. */
  endsAtOnce?: boolean;
  /** It can begin a session by a link that redirects to the app. */
  mailsLinks?: boolean;
}

const password = 'correct horse';
const byName = { username: 'ada', password };
const byEmail = { email: 'ada@example.com', password };

const flask = {
  program: python('flask_server.py', 'flask_jwt_extended', 'python3-python-flask-jwt-extended'),
  credentials: byName,
  wrongPassword: 401,
  guarded: 'POST /auth/profile',
  expired: 401,
  claim: 'sub',
  refresh: 'POST /auth/refresh',
  logout: 'POST /auth/logout',
  endsAtOnce: true,
};

const betterAuth = {
  program: node('better-auth'),
  credentials: byEmail,
  wrongPassword: 401,
  guarded: 'GET /me',
  expired: 401,
  claim: 'email',
  logout: 'POST /api/auth/sign-out',
};

const strapi = {
  program: heavyNode('strapi', 'better-sqlite3/build/Release/better_sqlite3.node'),
  credentials: { identifier: 'ada', password },
  wrongPassword: 400,
  guarded: 'GET /users/me',
  expired: 401,
  claim: 'userId',
  refresh: 'POST /api/auth/refresh',
  logout: 'POST /api/auth/logout',
};

const directus = {
  program: heavyNode('directus', 'sqlite3/build/Release/node_sqlite3.node'),
  credentials: byEmail,
  wrongPassword: 401,
  guarded: 'GET /users/me',
  expired: 401,
  claim: 'id',
  refresh: 'POST /auth/refresh',
  logout: 'POST /auth/logout',
};

/** By the heading of the recipe in docs/recipes.md. */
export const REAL_SERVERS: Record<string, RealServer> = {
  'Django SimpleJWT': {
    program: python(
      'simplejwt_server.py',
      'rest_framework_simplejwt',
      'python3-djangorestframework-simplejwt',
    ),
    credentials: byName,
    wrongPassword: 401,
    guarded: 'GET /me/',
    expired: 401,
    claim: 'user_id',
    refresh: 'POST /api/token/refresh/',
    logout: 'POST /api/token/blacklist/',
  },
  'Django OAuth Toolkit': {
    program: python('oauth_toolkit_server.py', 'oauth2_provider', 'python3-django-oauth-toolkit'),
    credentials: byName,
    wrongPassword: 400,
    guarded: 'GET /me/',
    expired: 403,
    refresh: 'POST /o/token/',
    logout: 'POST /o/revoke_token/',
    endsAtOnce: true,
  },
  'Flask-JWT-Extended': { ...flask, mode: 'headers' },
  'Flask-JWT-Extended with cookies': { ...flask, mode: 'cookies' },
  'better-auth with JWTs': { ...betterAuth, mode: 'jwt', refresh: 'GET /api/auth/token' },
  'better-auth with a session that the server began': {
    ...betterAuth,
    mode: 'cookie',
    endsAtOnce: true,
    mailsLinks: true,
  },
  Payload: {
    program: node('payload'),
    credentials: byEmail,
    wrongPassword: 401,
    guarded: 'GET /users',
    expired: 403,
    claim: 'email',
    refresh: 'POST /api/users/refresh-token',
    logout: 'POST /api/users/logout',
    renewsOnlyLive: true,
    endsAtOnce: true,
  },
  'Strapi 5': { ...strapi, mode: 'body' },
  'Strapi 5 with httpOnly': { ...strapi, mode: 'cookie' },
  Directus: directus,
  'Directus in cookie mode': { ...directus, credentials: { ...byEmail, mode: 'cookie' } },
  'Directus in session mode': {
    ...directus,
    credentials: { ...byEmail, mode: 'session' },
    claim: 'email',
    renewsOnlyLive: true,
    endsAtOnce: true,
  },
};
