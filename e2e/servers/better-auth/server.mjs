// better-auth, and an API beside it. MODE is what that API takes: a `jwt`, or the `cookie`.
import { betterAuth } from 'better-auth';
import { memoryAdapter } from 'better-auth/adapters/memory';
import { fromNodeHeaders, toNodeHandler } from 'better-auth/node';
import { bearer, jwt, magicLink } from 'better-auth/plugins';
import { createServer } from 'node:http';
import { ADA, APP_ORIGIN, host, LIFE, MODE, ORIGIN, SECRET } from '../host.mjs';

const usesJwt = MODE === 'jwt';
let lastMail = '';

const auth = betterAuth({
  baseURL: ORIGIN,
  secret: SECRET,
  trustedOrigins: [APP_ORIGIN],
  telemetry: { enabled: false },
  database: memoryAdapter({ user: [], session: [], account: [], verification: [], jwks: [] }),
  emailAndPassword: { enabled: true },
  session: usesJwt ? {} : { expiresIn: LIFE },
  plugins: usesJwt
    ? [bearer(), jwt({ jwt: { expirationTime: `${LIFE}s` } })]
    : [magicLink({ sendMagicLink: ({ url }) => void (lastMail = url) })],
});
const { user } = await auth.api.signUpEmail({ body: { ...ADA, name: 'Ada' } });
const { internalAdapter } = await auth.$context;
await internalAdapter.updateUser(user.id, { emailVerified: true });

async function isSignedIn({ headers }) {
  if (!usesJwt) return !!(await auth.api.getSession({ headers: fromNodeHeaders(headers) }));
  const token = headers.authorization?.replace('Bearer ', '') ?? '';
  return !!(await auth.api.verifyJWT({ body: { token } })).payload;
}

const handleAuth = toNodeHandler(auth);
const server = createServer(async (request, response) => {
  response.setHeader('Access-Control-Allow-Origin', APP_ORIGIN);
  response.setHeader('Access-Control-Allow-Credentials', 'true');
  response.setHeader('Access-Control-Allow-Headers', 'Authorization, Content-Type');
  if (request.method === 'OPTIONS') return response.writeHead(204).end();
  if (request.url.startsWith('/api/auth/')) return handleAuth(request, response);
  if (request.url === '/inbox') return response.end(lastMail);
  return response.writeHead((await isSignedIn(request)) ? 204 : 401).end();
});

const { adapter } = await auth.$context;
await host(server, () => adapter.deleteMany({ model: 'session', where: [] }));
