import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const INSTALL_HINT = 'Install Chrome, Chromium or Edge, or set CHROME_BIN to such a browser.';

/** Chromium refuses to start as root with its sandbox on; everyone else keeps it. */
export const browserFlags = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

function usualPlaces() {
  const { env } = process;
  if (process.platform === 'darwin') {
    return ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
      (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
    );
  }
  const [folders, names] =
    process.platform === 'win32'
      ? [
          [env['PROGRAMFILES'], env['PROGRAMFILES(X86)'], env['LOCALAPPDATA']],
          [
            'Google/Chrome/Application/chrome.exe',
            'Chromium/Application/chrome.exe',
            'Microsoft/Edge/Application/msedge.exe',
          ],
        ]
      : [
          (env['PATH'] ?? '').split(delimiter),
          [
            // A headless shell opens a tab in a fraction of the whole browser's time.
            'chromium-headless-shell',
            'chrome-headless-shell',
            'google-chrome',
            'google-chrome-stable',
            'chromium',
            'chromium-browser',
            'microsoft-edge',
          ],
        ];
  return names.flatMap((name) => folders.flatMap((folder) => (folder ? join(folder, name) : [])));
}

async function packagedChromium() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error(`No browser found for the tests. ${INSTALL_HINT}`);
  }
  const { default: chromium } = await import('@sparticuz/chromium');
  const path = await chromium.executablePath();
  const probe = spawnSync(path, ['--version'], { encoding: 'utf8' });
  if (probe.status !== 0) {
    throw new Error(
      `The packaged Chromium does not start: ${probe.stderr?.trim() || probe.error?.message}\n` +
        `It needs libnss3 (apt-get install libnss3). Otherwise: ${INSTALL_HINT}`,
    );
  }
  return path;
}

/** Debian's command is a script that keeps its child alive when it is ended, and Karma with it. */
function unwrapped(/** @type {string} */ path) {
  const program = '/usr/lib/chromium/chromium-headless-shell';
  const isWrapper = realpathSync(path) === '/usr/bin/chromium-headless-shell';
  return isWrapper && existsSync(program) ? program : path;
}

/** The path of the browser that the tests run in. */
export async function findBrowser() {
  const path = process.env['CHROME_BIN'] || usualPlaces().find(existsSync);
  if (!path) return packagedChromium();
  if (!existsSync(path)) throw new Error(`CHROME_BIN is "${path}", which does not exist.`);
  return unwrapped(path);
}
