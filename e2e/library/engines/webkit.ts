import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { globSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebSocketServer } from 'ws';
import type { Engine } from './engine';
import { findProgram } from './find-program';
import { remoteProfile } from './remote-profile';

/** The browser's first page. It opens a window for each address that it is sent. */
const OPENER = `<script>
  new WebSocket('ws://' + location.host).onmessage = ({ data }) => open(data, '_blank', 'noopener');
</script>`;

function findMiniBrowser() {
  const [binary] = globSync('/usr/{lib/*,lib64,libexec}/webkit*gtk-*/MiniBrowser');
  const path = process.env['MINIBROWSER_BIN'] ?? binary;
  if (path) return path;
  throw new Error('No MiniBrowser found. Install webkit2gtk-driver, or set MINIBROWSER_BIN to it.');
}

/**
 * WebKitGTK's MiniBrowser on a virtual screen. It has Safari's engine, but is not Safari.
 *
 * It runs without WebDriver, under which it is another browser: nothing is stored on disk, and a
 * service worker ends at once when its last page leaves for another site.
 */
export async function startWebKit(): Promise<Engine> {
  const xvfbRun = findProgram('XVFB_RUN', ['xvfb-run'], 'xvfb and xauth');
  const binary = findMiniBrowser();
  const home = await mkdtemp(join(tmpdir(), 'webkit-'));
  const server = createServer((_, res) => res.setHeader('Content-Type', 'text/html').end(OPENER));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const openerUrl = `http://localhost:${(server.address() as AddressInfo).port}`;

  const flags = ['--javascript-can-open-windows-automatically=true'];
  // A process group of its own, so that the screen and the browser end together.
  const browser = spawn(xvfbRun, ['--auto-servernum', binary, ...flags, openerUrl], {
    detached: true,
    stdio: 'ignore',
    env: {
      ...process.env,
      XDG_DATA_HOME: home,
      XDG_CACHE_HOME: home,
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
      NO_AT_BRIDGE: '1',
    },
  });
  const ended = once(browser, 'exit');
  const stop = () => browser.exitCode ?? process.kill(-browser.pid!);
  process.once('exit', stop);

  const [opener] = await Promise.race([
    once(new WebSocketServer({ server }), 'connection'),
    ended.then(([code]) => Promise.reject(new Error(`${binary} ended with status ${code}.`))),
  ]);

  return {
    insecureHost: '[::ffff:127.0.0.1]',
    newProfile: async (site) => remoteProfile(site, async (url) => void opener.send(url)),
    async close() {
      process.off('exit', stop);
      stop();
      await ended;
      server.close().closeAllConnections();
      await rm(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
