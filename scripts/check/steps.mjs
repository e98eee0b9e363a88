// Runs npm scripts side by side, one for each core.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { stripVTControlCharacters } from 'node:util';
import { root } from '../npm.mjs';

/**
 * @typedef {object} Step
 * @property {string} script an npm script, and its arguments
 * @property {string} [after] a script further up the list, which has to end first
 * @typedef {{ script: string, passed: boolean, skipped: number, seconds: number }} Result
 */

/** The summaries of node:test and Playwright. */
const SKIPPED = /^(?:[ℹ#] skipped (\d+)| +(\d+) skipped)$/m;

/** @returns {Promise<Result>} */
async function runStep(/** @type {string} */ script, /** @type {NodeJS.ProcessEnv} */ env) {
  const start = performance.now();
  // On Windows npm is a batch file, which only a shell can start.
  const child = spawn(`npm run ${script}`, {
    cwd: root,
    env,
    shell: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  // The output is held back, so that two steps never mix their lines.
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => (output += text));
  }
  const [status] = await once(child, 'close');
  const [, inNode, inPlaywright] = SKIPPED.exec(stripVTControlCharacters(output)) ?? [];
  const result = {
    script,
    passed: status === 0,
    skipped: Number(inNode ?? inPlaywright ?? 0),
    seconds: (performance.now() - start) / 1000,
  };
  console.log(`${output}\n${describe(result)}`);
  return result;
}

export function describe(/** @type {Result} */ { script, passed, skipped, seconds }) {
  const time = `${seconds.toFixed(0).padStart(4)} s`;
  if (!passed) return `✖ ${time}  ${script}`;
  return skipped ? `- ${time}  ${script}: ${skipped} skipped` : `✔ ${time}  ${script}`;
}

/** Runs all the steps, whether some fail or not, and starts them in the order given. */
export async function runSteps(/** @type {Step[]} */ steps, /** @type {NodeJS.ProcessEnv} */ env) {
  const waiting = [...steps];
  /** @type {Map<string, Promise<unknown>>} */
  const running = new Map();
  /** @type {Result[]} */
  const results = [];
  const isReady = (/** @type {Step} */ { after }) =>
    !after || results.some(({ script }) => script === after);

  while (waiting.length || running.size) {
    const next = running.size < availableParallelism() && waiting.find(isReady);
    if (!next) {
      await Promise.race(running.values());
      continue;
    }
    waiting.splice(waiting.indexOf(next), 1);
    const ending = runStep(next.script, env).then((result) => {
      results.push(result);
      running.delete(next.script);
    });
    running.set(next.script, ending);
  }
  return results;
}
