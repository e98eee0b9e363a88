// Strapi without its admin panel. MODE is where the refresh token travels: `body` or `cookie`.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ADA, APP_ORIGIN, host, LIFE, MODE, PORT, SECRET } from '../host.mjs';

const config = {
  server: {
    host: '127.0.0.1',
    port: PORT,
    app: { keys: [SECRET] },
    logger: { updates: { enabled: false } },
  },
  admin: {
    serveAdminPanel: false,
    auth: { secret: SECRET },
    apiToken: { salt: SECRET },
    transfer: { token: { salt: SECRET } },
    secrets: { encryptionKey: SECRET },
    ai: { enabled: false },
  },
  database: {
    connection: {
      client: 'sqlite',
      connection: { filename: 'db.sqlite3' },
      useNullAsDefault: true,
    },
  },
  middlewares: [
    'strapi::errors',
    'strapi::security',
    { name: 'strapi::cors', config: { origin: [APP_ORIGIN] } },
    'strapi::query',
    'strapi::body',
    'strapi::favicon',
    'strapi::public',
  ],
  plugins: {
    'users-permissions': {
      config: {
        jwtSecret: SECRET,
        jwtManagement: 'refresh',
        sessions: { accessTokenLifespan: LIFE, httpOnly: MODE === 'cookie' },
        // The scenarios log in more often than a person does.
        ratelimit: { enabled: false },
      },
    },
  },
};

// Strapi reads its project from the working folder, and writes to it.
for (const folder of ['config', 'src', 'public/uploads']) mkdirSync(folder, { recursive: true });
for (const name of ['package.json', 'node_modules']) {
  symlinkSync(join(import.meta.dirname, name), name);
}
for (const [name, settings] of Object.entries(config)) {
  writeFileSync(`config/${name}.js`, `module.exports = ${JSON.stringify(settings)};`);
}

process.env.STRAPI_TELEMETRY_DISABLED = 'true';
const { createStrapi } = createRequire(import.meta.url)('@strapi/strapi');
const strapi = await createStrapi().load();

const roles = strapi.db.query('plugin::users-permissions.role');
const role = await roles.findOne({ where: { type: 'authenticated' } });
const users = strapi.plugin('users-permissions').service('user');
const { id } = await users.add({
  ...ADA,
  username: 'ada',
  provider: 'local',
  confirmed: true,
  role: role.id,
});

strapi.server.mount();
await host(strapi.server.httpServer, () =>
  strapi.sessionManager('users-permissions').invalidateRefreshToken(String(id)),
);
