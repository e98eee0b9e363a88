// Payload's REST API, without Next.
import { sqliteAdapter } from '@payloadcms/db-sqlite';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { buildConfig, getPayload, handleEndpoints } from 'payload';
import { ADA, APP_ORIGIN, host, LIFE, ORIGIN, SECRET } from '../host.mjs';

const config = buildConfig({
  secret: SECRET,
  cors: [APP_ORIGIN],
  telemetry: false,
  typescript: { autoGenerate: false },
  admin: { disable: true, importMap: { autoGenerate: false } },
  db: sqliteAdapter({ client: { url: 'file:db.sqlite3' } }),
  collections: [{ slug: 'users', auth: { tokenExpiration: LIFE }, fields: [] }],
});
const payload = await getPayload({ config });
const { id } = await payload.create({ collection: 'users', data: { ...ADA } });

const server = createServer(async (incoming, outgoing) => {
  const { method, headers, url } = incoming;
  const body = await buffer(incoming);
  const request = new Request(ORIGIN + url, { method, headers, body: body.length ? body : null });
  const response = await handleEndpoints({ config, request });
  outgoing.writeHead(response.status, [...response.headers].flat());
  outgoing.end(await response.text());
});

await host(server, async () => {
  const user = await payload.db.findOne({ collection: 'users', where: { id: { equals: id } } });
  await payload.db.updateOne({ collection: 'users', id, data: { ...user, sessions: [] } });
});
