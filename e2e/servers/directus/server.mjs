// Directus, which serves all of its modes at once. Its own command would check for updates.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ADA, APP_ORIGIN, host, LIFE, ORIGIN, SECRET } from '../host.mjs';

Object.assign(process.env, {
  SECRET,
  PUBLIC_URL: ORIGIN,
  TELEMETRY: 'false',
  SERVE_APP: 'false',
  LOG_LEVEL: 'warn',
  // On a busy machine it would answer 503.
  PRESSURE_LIMITER_ENABLED: 'false',
  DB_CLIENT: 'sqlite3',
  DB_FILENAME: 'db.sqlite3',
  ADMIN_EMAIL: ADA.email,
  ADMIN_PASSWORD: ADA.password,
  CORS_ENABLED: 'true',
  CORS_ORIGIN: APP_ORIGIN,
  ACCESS_TOKEN_TTL: `${LIFE}s`,
  SESSION_COOKIE_TTL: `${LIFE}s`,
});
for (const folder of ['extensions', 'uploads']) mkdirSync(folder);
writeFileSync('package.json', '{}');

const cli = fileURLToPath(import.meta.resolve('@directus/api/cli/run.js'));
execFileSync(process.execPath, [cli, 'bootstrap'], { stdio: ['ignore', 'inherit', 'inherit'] });

const { createServer } = await import('@directus/api/server');
const { getDatabase } = await import('@directus/api/database/index');
await host(await createServer(), () => getDatabase()('directus_sessions').delete());
