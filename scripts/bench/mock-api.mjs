// Compares an authenticated GET on the mock API with the same GET on bare json-server, checks that
// nothing piles up, and times joins. Run it with tsx. It exits with 1 if a target is missed.
import jsonServer from 'json-server';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { LoginLimit } from '../../mock-api/accounts/login-limit';
import { SAMPLE_PASSWORD } from '../../mock-api/accounts/presets';
import { sampleData } from '../../mock-api/data/sample-data';
import { startMockApi } from '../../mock-api/index';
import { median, report } from './report.mjs';

const TARGET_RATIO = 0.8;
const ROUNDS = 9;
const REQUESTS = 3000;
const CONNECTIONS = 32;
const LOGINS = 50;
const FAILURES = 100_000;
const JOIN_ROWS = 2000;
const JOIN_GROWTH = 10;
const TARGET_JOIN_RATIO = 15;
/** The filter makes both servers answer with the same three rows. */
const PATH = '/todos?userId=1';

const agent = new Agent({ keepAlive: true });
const [role, folder] = process.argv.slice(2);
if (role === '--serve') await serve(folder);
else await measure();

/**
 * Runs in a child process: the mock API on a data folder, as the command runs it. Without a folder,
 * json-server's router alone, with none of its default middleware.
 * @param {string | undefined} dataDir
 */
async function serve(dataDir) {
  process.on('disconnect', () => process.exit());
  if (dataDir) {
    process.send?.((await startMockApi({ port: 0, dataDir })).port);
    return;
  }
  const server = jsonServer.create().use(jsonServer.router(sampleData())).listen(0, '127.0.0.1');
  await once(server, 'listening');
  process.send?.(/** @type {import('node:net').AddressInfo} */ (server.address()).port);
}

async function measure() {
  const dataDir = mkdtempSync(join(tmpdir(), 'mock-bench-'));
  const self = fileURLToPath(import.meta.url);
  const children = [fork(self, ['--serve']), fork(self, ['--serve', dataDir])];
  try {
    const [bare, mock] = await Promise.all(
      children.map(async (child) => {
        const failed = once(child, 'exit').then(() => undefined);
        const message = await Promise.race([once(child, 'message'), failed]);
        if (!message) throw new Error('A server did not start.');
        return message[0];
      }),
    );
    const rows = [...(await compareSpeed(bare, mock)), ...(await countLeftovers(mock, dataDir))];
    rows.push(...(await timeJoins(dataDir)));
    report('Mock API', rows);
  } finally {
    agent.destroy();
    children.forEach((child) => child.kill());
    rmSync(dataDir, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** @typedef {import('./report.mjs').Row} Row */

/** @param {number} bare @param {number} mock @returns {Promise<Row[]>} */
async function compareSpeed(bare, mock) {
  const token = (await logIn(mock)).accessToken;
  const answers = await Promise.all([bare, mock].map((port) => send(port, 'GET', PATH, { token })));
  if (new Set(answers.map((answer) => JSON.stringify(JSON.parse(answer)))).size !== 1) {
    throw new Error('The two servers answer with different rows.');
  }
  const rounds = [];
  // Round 0 warms up. The order alternates, so that a drift in load favours neither.
  for (let round = 0; round <= ROUNDS; round++) {
    const rates = new Map();
    for (const port of round % 2 ? [bare, mock] : [mock, bare]) {
      rates.set(port, await requestsPerSecond(port, token));
    }
    if (round > 0) rounds.push({ bare: rates.get(bare), mock: rates.get(mock) });
  }
  const ratios = rounds.map((rates) => rates.mock / rates.bare);
  const range = [Math.min(...ratios), Math.max(...ratios)].map((r) => r.toFixed(2)).join(' to ');
  return [
    { what: 'Bare json-server, requests/s', measured: median(rounds.map((r) => r.bare)).toFixed() },
    {
      what: 'Authenticated GET, requests/s',
      measured: median(rounds.map((r) => r.mock)).toFixed(),
    },
    {
      what: `Ratio, median of ${ROUNDS} rounds`,
      measured: `${median(ratios).toFixed(2)} (${range})`,
      target: `at least ${TARGET_RATIO}`,
      met: median(ratios) >= TARGET_RATIO,
    },
  ];
}

/** @param {number} port @param {string} dataDir @returns {Promise<Row[]>} */
async function countLeftovers(port, dataDir) {
  const { entries } = JSON.parse(await send(port, 'GET', '/_mock/log'));
  await inParallel(LOGINS, () => logIn(port));
  await send(port, 'PATCH', '/_mock/settings', { json: { clockOffset: 8 * 24 * 3600 } });
  await logIn(port);
  const { logins } = JSON.parse(readFileSync(join(dataDir, 'state.json'), 'utf8'));

  // Called directly, because over HTTP each failure costs a password hash.
  let now = 0;
  const limit = new LoginLimit(() => now);
  for (; now < FAILURES * 100; now += 100) limit.fail(`user ${now}`);

  /** @param {string} what @param {number} measured @param {number} most */
  const row = (what, measured, most) => ({
    what,
    measured,
    target: `at most ${most}`,
    met: measured <= most,
  });
  return [
    row(`Log entries after ${(ROUNDS + 1) * REQUESTS} requests`, entries.length, 1000),
    row(`Logins stored after ${LOGINS} expired and 1 new`, Object.keys(logins).length, 1),
    row(`Rate-limit entries after ${FAILURES} names, 600 a minute`, limit.size, 600),
  ];
}

/** @param {string} folder @returns {Promise<Row[]>} */
async function timeJoins(folder) {
  const joins = /** @type {const} */ ([
    [0, '/posts?_embed=comments'],
    [0, '/comments?_expand=post'],
    [1, '/posts?_embed=comments'],
    [1, '/comments?_embed=post'],
  ]);
  const rows = [];
  for (const [version, path] of joins) {
    const small = await serveJoinable(folder, version, JOIN_ROWS);
    const large = await serveJoinable(folder, version, JOIN_ROWS * JOIN_GROWTH);
    const rounds = [];
    // Round 0 warms up.
    for (let round = 0; round <= ROUNDS; round++) {
      const times = { small: await small.time(path), large: await large.time(path) };
      if (round > 0) rounds.push(times);
    }
    await Promise.all([small.close(), large.close()]);
    const before = median(rounds.map((times) => times.small));
    const after = median(rounds.map((times) => times.large));
    rows.push({
      what: `${path} as ${version || '0.17'}, ${JOIN_GROWTH} times the rows`,
      measured: `${(after / before).toFixed(1)} times (${before.toFixed(1)} to ${after.toFixed(1)} ms)`,
      target: `at most ${TARGET_JOIN_RATIO}`,
      met: after / before <= TARGET_JOIN_RATIO,
    });
  }
  return rows;
}

/**
 * Serves `count` posts, each with one comment.
 * @param {string} folder @param {0 | 1} version @param {number} count
 */
async function serveJoinable(folder, version, count) {
  const ids = Array.from({ length: count }, (_, index) => String(index + 1));
  const posts = ids.map((id) => ({ id, title: `Post ${id}` }));
  const comments = ids.map((id) => ({ id, postId: id, text: `Comment ${id}` }));
  const dbFile = join(folder, `joins-${count}.json`);
  writeFileSync(dbFile, JSON.stringify({ posts, comments }));
  const api = await startMockApi({ port: 0, dbFile, jsonServer: version });
  const token = (await logIn(api.port)).accessToken;

  /** @param {string} path */
  const time = async (path) => {
    const started = performance.now();
    const answer = await send(api.port, 'GET', path, { token });
    const elapsed = performance.now() - started;
    const isJoined = answer.includes(`"Post ${count}"`) && answer.includes(`"Comment ${count}"`);
    if (!isJoined) throw new Error(`${path} has joined nothing.`);
    return elapsed;
  };
  return { time, close: api.close };
}

/** @param {number} port @param {string} token */
async function requestsPerSecond(port, token) {
  const started = performance.now();
  await inParallel(REQUESTS, () => send(port, 'GET', PATH, { token }));
  return REQUESTS / ((performance.now() - started) / 1000);
}

/** @param {number} count @param {() => Promise<unknown>} task */
async function inParallel(count, task) {
  let left = count;
  const work = async () => {
    while (left-- > 0) await task();
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, work));
}

/** @param {number} port */
async function logIn(port) {
  const json = { username: 'demo', password: SAMPLE_PASSWORD };
  return JSON.parse(await send(port, 'POST', '/auth', { json }));
}

/**
 * @param {number} port @param {string} method @param {string} path
 * @param {{ token?: string, json?: object }} sent
 */
async function send(port, method, path, { token, json } = {}) {
  const headers = token
    ? { Authorization: `Bearer ${token}` }
    : { 'Content-Type': 'application/json' };
  const req = request({ host: '127.0.0.1', port, method, path, headers, agent });
  const [res] = await once(req.end(JSON.stringify(json)), 'response');
  const body = await text(res);
  if (res.statusCode !== 200) throw new Error(`${method} ${path} gave ${res.statusCode}: ${body}`);
  return body;
}
