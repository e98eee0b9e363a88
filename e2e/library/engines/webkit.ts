import { expect } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { globSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import type { Engine } from './engine';
import { findProgram } from './find-program';
import { remoteProfile } from './remote-profile';

const CLICK = {
  actions: [
    {
      id: 'mouse',
      type: 'pointer',
      actions: [
        { type: 'pointerMove', x: 20, y: 20 },
        { type: 'pointerDown', button: 0 },
        { type: 'pointerUp', button: 0 },
      ],
    },
  ],
};

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function findMiniBrowser() {
  const [binary] = globSync('/usr/{lib/*,lib64,libexec}/webkit*gtk-*/MiniBrowser');
  const path = process.env['MINIBROWSER_BIN'] ?? binary;
  if (!path) throw new Error('No MiniBrowser found. Set MINIBROWSER_BIN to it.');
  return path;
}

/** WebKitGTK's MiniBrowser on a virtual screen. It has Safari's engine, but is not Safari. */
export async function startWebKit(): Promise<Engine> {
  const webDriver = findProgram('WEBKIT_DRIVER', ['WebKitWebDriver'], 'webkit2gtk-driver');
  const xvfbRun = findProgram('XVFB_RUN', ['xvfb-run'], 'xvfb and xauth');
  const binary = findMiniBrowser();
  const port = await freePort();
  // A process group of its own, so that the screen, the driver and the browser end together.
  const driver = spawn(xvfbRun, ['--auto-servernum', webDriver, `--port=${port}`], {
    detached: true,
    stdio: 'ignore',
    env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: '1', NO_AT_BRIDGE: '1' },
  });
  const stop = () => driver.exitCode ?? process.kill(-driver.pid!);
  process.once('exit', stop);

  async function command(method: string, path: string, body?: object) {
    const url = `http://127.0.0.1:${port}${path}`;
    const response = await fetch(url, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver ${path}: ${value.error} ${value.message}`);
    return value;
  }

  await expect(() => command('GET', '/status')).toPass({ intervals: [100], timeout: 60_000 });
  const args = ['--automation'];
  const { sessionId } = await command('POST', '/session', {
    capabilities: {
      alwaysMatch: { pageLoadStrategy: 'none', 'webkitgtk:browserOptions': { binary, args } },
    },
  });
  const session = `/session/${sessionId}`;
  const firstWindow = await command('GET', `${session}/window`);

  /** WebDriver has one current window, so commands for different ones take turns. */
  let queue: Promise<unknown> = Promise.resolve();
  function inWindow(handle: string, method: string, path: string, body?: object) {
    const done = queue
      .then(() => command('POST', `${session}/window`, { handle }))
      .then(() => command(method, session + path, body));
    queue = done.catch(() => undefined);
    return done;
  }

  async function openWindow(url: string) {
    const { handle } = await inWindow(firstWindow, 'POST', '/window/new', { type: 'tab' });
    await inWindow(handle, 'POST', '/url', { url });
    return {
      click: () => inWindow(handle, 'POST', '/actions', CLICK),
      close: () => inWindow(handle, 'DELETE', '/window'),
    };
  }

  return {
    insecureHost: '[::ffff:127.0.0.1]',
    newProfile: async (site) => remoteProfile(site, openWindow),
    async close() {
      await command('DELETE', session);
      process.off('exit', stop);
      stop();
    },
  };
}
