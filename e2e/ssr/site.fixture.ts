import { test as base, expect } from '@playwright/test';
import express from 'express';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { startApi, type Api } from '../mock.fixture';
import { buildSite, dist } from './build-site';

const forwardTo = (origin: string) => (req, res) => {
  const { method, headers } = req;
  const onward = request(origin + req.url, { method, headers }, (answer) => {
    res.writeHead(answer.statusCode, answer.headers);
    answer.pipe(res);
  });
  req.pipe(onward.on('error', () => res.destroy()));
};

/** One origin for files, pages and the API, as in a deployment. */
async function serveSite(renderer: string, mock: Api) {
  const state = { reachable: true };
  const server = express()
    .use((req, _res, next) => (state.reachable ? next() : req.socket.destroy()))
    .use('/api', (req, _res, next) => {
      if (req.headers['x-token']) req.headers.authorization = req.get('x-token');
      next();
    })
    // The mock's own answers are all no-store, which keeps them out of the transfer cache.
    .get('/api/feed/:part', async (req, res) => {
      const { authorization = '', cookie = '' } = req.headers;
      if (!authorization && !cookie) return res.json({ reader: 'guest' });
      const answer = await fetch(`${mock.url}/users/secret`, {
        headers: { authorization, cookie },
      });
      const { msg } = await answer.json();
      return res.status(answer.status).json({ reader: /message for (\w+)/.exec(msg)?.[1] });
    })
    .use('/api', forwardTo(mock.url))
    .use(express.static(join(dist, 'browser'), { index: false, redirect: false }))
    .use(forwardTo(renderer))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, state, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export const test = base.extend<
  { mock: Api; site: Awaited<ReturnType<typeof serveSite>>; problems: string[] },
  { renderer: { url: string; complaints: string[] } }
>({
  renderer: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads dependencies from the pattern
    async ({}, use) => {
      await buildSite();
      const child = fork(join(dist, 'server/server.mjs'), { execArgv: [], silent: true });
      const complaints: string[] = [];
      child.stdout!.resume();
      child.stderr!.on('data', (text) => complaints.push(String(text)));
      const [address] = await Promise.race([once(child, 'message'), once(child, 'close')]);
      expect(address?.port, complaints.join('')).toBeDefined();
      await use({ url: `http://127.0.0.1:${address.port}`, complaints });
      child.kill();
    },
    { scope: 'worker', timeout: 600_000 },
  ],

  // eslint-disable-next-line no-empty-pattern -- as above
  mock: async ({}, use) => {
    const api = await startApi({});
    await use(api);
    await api.close();
  },

  site: async ({ renderer, mock }, use) => {
    const site = await serveSite(renderer.url, mock);
    await use(site);
    site.server.close();
    site.server.closeAllConnections();
  },

  baseURL: ({ site }, use) => use(site.url),

  /** Fails any test in which the server or a tab logs an error or a warning, as hydration does. */
  problems: [
    async ({ context, renderer }, use) => {
      const problems: string[] = [];
      context.on('weberror', (error) => problems.push(String(error.error())));
      context.on('console', (message) => {
        if (!['error', 'warning'].includes(message.type())) return;
        if (!/^Failed to load resource/.test(message.text())) problems.push(message.text());
      });
      await use(problems);
      expect([...problems, ...renderer.complaints.splice(0)]).toEqual([]);
    },
    { auto: true },
  ],
});
