import { once } from 'node:events';
import { createServer } from 'node:net';

/**
 * The wanted port if it is free on loopback, or else another that is.
 * @returns {Promise<number>}
 */
export async function freePort(wanted = 0) {
  const port = await probe(wanted, '127.0.0.1');
  return port && (await probe(port, '::1')) ? port : freePort();
}

async function probe(/** @type {number} */ port, /** @type {string} */ host) {
  const server = createServer();
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === 'EADDRINUSE') return undefined;
    // IPv6 may be missing.
    if (host === '::1') return port;
    throw error;
  }
  const address = /** @type {import('node:net').AddressInfo} */ (server.address());
  await once(server.close(), 'close');
  return address.port;
}
