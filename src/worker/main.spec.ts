import { buildSync } from 'esbuild';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';

test('the worker listens for messages alone, and answers only its own origin', async () => {
  const entryPoints = [join(import.meta.dirname, 'main.ts')];
  const [{ text }] = buildSync({ entryPoints, bundle: true, write: false }).outputFiles;
  const listeners = new Map<string, (event: object) => void>();
  runInNewContext(text, {
    location: { origin: 'https://app.test' },
    addEventListener: (type, listener) => listeners.set(type, listener),
  });

  async function repliesTo(origin: string) {
    const replies: string[] = [];
    const work: Promise<unknown>[] = [];
    listeners.get('message')!({
      origin,
      data: { protocol: 1, type: 'hello' },
      ports: [{ postMessage: ({ type }) => replies.push(type) }],
      waitUntil: (promise) => work.push(promise),
    });
    await Promise.all(work);
    return replies;
  }

  assert.deepEqual([...listeners.keys()], ['message']);
  assert.deepEqual(await repliesTo('https://app.test'), ['done']);
  assert.deepEqual(await repliesTo('https://other.test'), []);
});
