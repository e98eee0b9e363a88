import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { test } from 'node:test';

const here = new URL('.', import.meta.url);
const files = readdirSync(here, { recursive: true, encoding: 'utf8' })
  .map((path) => path.replaceAll(sep, '/'))
  .filter((path) => /(?<!\.spec|\.fixture|\.d)\.ts$/.test(path));

const importsOf = (file: string) =>
  [...readFileSync(new URL(file, here), 'utf8').matchAll(/from '(\.[^']*)'/g)].map(
    ([, target]) => `${posix.join(posix.dirname(file), target!)}.ts`,
  );

test('no import leads back to its file, not even one of a type', () => {
  const cleared = new Set();
  const follow = (file: string, trail: string[]) => {
    assert.ok(!trail.includes(file), [...trail, file].join(' -> '));
    if (cleared.has(file)) return;
    for (const next of importsOf(file)) follow(next, [...trail, file]);
    cleared.add(file);
  };
  for (const file of files) follow(file, []);
  assert.ok(cleared.has('tokens/token-service.ts'));
});

test('only the files that put the server together know all of its parts', () => {
  const knowing = files.filter((file) => importsOf(file).includes('services.ts'));
  assert.deepEqual(knowing.sort(), ['app.ts', 'start.ts']);
});
