import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { after } from 'node:test';

/** Version 0.1.0. */
const COMMIT = '854b58c07fe4414d369b6b1525eb996a53142113';

/** The folder of today's code. */
export const TODAY = join(import.meta.dirname, '../..');

mkdirSync(join(TODAY, '.tmp'), { recursive: true });
/** Inside the checkout, so that the code in it finds node_modules. */
export const SCRATCH = mkdtempSync(join(TODAY, '.tmp/release-'));
after(() => rmSync(SCRATCH, { recursive: true, force: true, maxRetries: 3 }));

/** The folder of the release's code. It is there unless `NEEDS_RELEASE` skips. */
export const RELEASE = join(SCRATCH, 'release');

// An index of its own leaves the checkout's alone.
const env = { ...process.env, GIT_INDEX_FILE: join(SCRATCH, 'index') };
const git = (...args: string[]) => spawnSync('git', args, { cwd: TODAY, env, encoding: 'utf8' });

const inReach = git('cat-file', '-e', `${COMMIT}^{commit}`).status === 0;
if (inReach) {
  for (const args of [
    ['read-tree', COMMIT],
    ['checkout-index', '--all', `--prefix=${RELEASE}/`],
  ]) {
    const { status, stderr } = git(...args);
    if (status !== 0) throw new Error(`git ${args[0]} failed: ${stderr}`);
  }
}

/** The options of a test that needs the release's code. */
export const NEEDS_RELEASE = {
  skip: !inReach && `commit ${COMMIT.slice(0, 7)} is not here; it needs a full git clone`,
};

/**
 * Where today's result departs from the release's. An object may gain fields, and nothing else
 * may change.
 */
export function departures(released: unknown, today: unknown, path = ''): string[] {
  const differs = [`${path}: was ${JSON.stringify(released)}, is ${JSON.stringify(today)}`];
  if (!isObject(released) || !isObject(today)) return Object.is(released, today) ? [] : differs;
  if (Array.isArray(released) && !(Array.isArray(today) && today.length === released.length)) {
    return differs;
  }
  return Object.keys(released).flatMap((key) =>
    departures(released[key], today[key], path ? `${path} > ${key}` : key),
  );
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
