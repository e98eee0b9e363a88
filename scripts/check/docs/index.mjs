// Compiles the docs' TypeScript samples and follows their relative links.
// Name files to check only those: `npm run check:docs -- docs/guards.md`.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { brokenLinks } from './broken-links.mjs';
import { compileSamples } from './compile-samples.mjs';
import { readPage } from './read-page.mjs';
import { root } from '../../npm.mjs';

const manual = () => [
  ...['README.md', 'CHANGELOG.md'].map((name) => join(root, name)).filter(existsSync),
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(root, 'docs', name)),
];

const named = process.argv.slice(2).map((file) => resolve(file));
const files = named.length ? named : manual();
const missing = files.find((file) => !statSync(file, { throwIfNoEntry: false })?.isFile());
if (missing) {
  console.error(`There is no file ${relative('.', missing)}.`);
  process.exit(1);
}

const pages = files.map(readPage);
const faults = [...pages.flatMap(brokenLinks), ...(await compileSamples(pages))];
faults.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
for (const { file, line, message } of faults) {
  console.error(`${relative('.', file)}:${line}: ${message}`);
}

const samples = pages.flatMap((page) => page.samples).length;
const links = pages.flatMap((page) => page.links).length;
console.log(`Pages ${pages.length}, samples ${samples}, links ${links}, faults ${faults.length}`);
process.exitCode = faults.length ? 1 : 0;
