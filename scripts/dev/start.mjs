// Starts the mock API and the app's dev server, and stops both together.
import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { commandFile } from '../build/tools.mjs';
import { freePort } from '../free-port.mjs';
import { installWhatIsMissing, npm, root } from '../npm.mjs';

/** @returns {never} */
function fail(/** @type {string} */ message) {
  console.error(message);
  process.exit(1);
}

/** The port for one server, once it is known to be free. */
async function portFrom(/** @type {string} */ variable, /** @type {number} */ usual) {
  const port = Number(process.env[variable] ?? usual);
  if (!Number.isInteger(port) || port < 1 || port > 65_535) {
    fail(`${variable} must be a port from 1 to 65535, not "${process.env[variable]}".`);
  }
  if ((await freePort(port)) !== port) {
    fail(`Port ${port} is busy. Stop what is using it, or set ${variable} to another port.`);
  }
  return port;
}

const apiPort = await portFrom('MOCK_API_PORT', 3000);
const appPort = await portFrom('APP_PORT', 4200);
installWhatIsMissing();
if (!npm(['run', '--silent', 'build', '--', 'worker'])) fail('The refresh worker did not build.');

// Angular needs a newer Node than this script does, so both servers run on the installed one.
const node = commandFile('node', 'node');

const servers = [
  ['--import=tsx', 'mock-api/cli.ts', 'mock', `--port=${apiPort}`, ...process.argv.slice(2)],
  [commandFile('@angular/cli', 'ng'), 'serve', 'app', `--port=${appPort}`],
].map((args) => spawn(node, args, { cwd: root, stdio: ['ignore', 'inherit', 'inherit'] }));

let stopping = false;
function stop(/** @type {number} */ exitCode) {
  if (stopping) return;
  stopping = true;
  process.exitCode = exitCode;
  for (const server of servers) server.kill();
}
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop(0));
for (const server of servers) server.on('exit', (code) => stop(code ?? 1));

const url = `http://localhost:${appPort}`;
const answers = (/** @type {string} */ address) =>
  fetch(address, { headers: { Accept: 'text/html' } }).then(
    (response) => response.ok,
    () => false,
  );
while (!stopping && !(await answers(url))) await sleep(300);
if (!stopping) {
  console.log(`\n  Open ${url} and log in as demo with the password Try-it-out-1.`);
  console.log(`  The mock API is on http://localhost:${apiPort}. Ctrl-C stops both.\n`);
}
