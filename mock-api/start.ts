import { hashPresets } from './accounts/presets';
import { createApp } from './app';
import { checkOptions } from './check-options';
import { generateData, isScript } from './data/generate';
import { listen } from './http/listen';
import { noticesFor } from './notices';
import type { MockApi, MockApiOptions } from './options';
import { createServices } from './services';

/** What the command knows beyond the options. */
interface Extras {
  /** The files that it has read the options from. */
  privateFiles?: string[];
  /** Gets the notices, in place of `log`. */
  notify?: (notice: string) => void;
}

export async function start(options: MockApiOptions, extras: Extras = {}): Promise<MockApi> {
  checkOptions(options);
  const { host = 'localhost', port = 3000, dbFile, log } = options;
  const { privateFiles, notify = log ?? (() => undefined) } = extras;
  const presets =
    options.accountsFrom === undefined ? await hashPresets(options.accounts) : undefined;
  const generated =
    dbFile !== undefined && isScript(dbFile) ? await generateData(dbFile) : undefined;
  // The port comes first: a start that fails on it must not change a running server's files.
  const server = await listen(host, port);
  const stop = new AbortController();
  const close = () => {
    stop.abort();
    return server.close();
  };
  try {
    const services = createServices(options, { presets, generated, notify });
    server.serve(createApp(services, options, { host, stopped: stop.signal, privateFiles }));
    const { db, directory, accountsPath, signUpPaths } = services;
    const codeAccount = services.secondFactor.holder();
    const started = { db, directory, codeAccount, accountsPath, signUpPaths, host };
    for (const notice of noticesFor(started, options)) notify(notice);
  } catch (error) {
    await close();
    throw error;
  }
  return { url: server.url, port: server.port, close };
}
