import { hashPresets } from './accounts/presets';
import { createApp } from './app';
import { checkOptions } from './check-options';
import { listen } from './http/listen';
import { noticesFor } from './notices';
import type { MockApiOptions } from './options';
import { createServices } from './services';

export type { MockApiOptions } from './options';

/** A running mock API. */
export interface MockApi {
  /** Such as `http://localhost:3000`. With `appDir`, the API is under `/api`. */
  readonly url: string;
  readonly port: number;
  /** Stops the server and cuts open connections. All that it has answered is saved already. */
  close(): Promise<void>;
}

/**
 * Starts json-server behind real token routes. For development and tests, never for production.
 *
 * @example
 * const api = await startMockApi({ port: 0, accessTtl: 5 });
 * await fetch(`${api.url}/_mock/expire`, { method: 'POST' });
 * await api.close();
 */
export async function startMockApi(options: MockApiOptions = {}): Promise<MockApi> {
  checkOptions(options);
  const { host = 'localhost', port = 3000, log } = options;
  const presets = await hashPresets(options.accounts);
  // The port comes first: a start that fails on it must not change a running server's files.
  const server = await listen(host, port);
  const stop = new AbortController();
  const close = () => {
    stop.abort();
    return server.close();
  };
  try {
    const services = createServices(options, presets);
    server.serve(createApp(services, host, options, stop.signal));
    const { db, accounts, accountsPath } = services;
    const start = {
      data: db.store.value,
      accounts: accounts.all,
      codeAccount: services.secondFactor.holder(),
      accountsPath,
      host,
    };
    for (const notice of noticesFor(start, options)) log?.(notice);
  } catch (error) {
    await close();
    throw error;
  }
  return { url: server.url, port: server.port, close };
}
