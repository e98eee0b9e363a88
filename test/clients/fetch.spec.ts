import { recipe, startApp, startMock } from './client.fixture';
import { TestBed } from '@angular/core/testing';
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';

const { TodoApi } = recipe('TodoApi');

async function signedIn(t) {
  const mock = await startMock(t);
  await startApp(t, mock).logIn('demo');
  const api = TestBed.inject<any>(TodoApi);
  return { mock, add: (title, signal?) => api.add(`${mock.url}/todos`, title, signal) };
}

describe("the manual's use of session.fetch", () => {
  it('shares one refresh, and sends each body again', async (t) => {
    const { mock, add } = await signedIn(t);
    await mock.expire();
    const todos = await Promise.all(['a', 'b', 'c'].map((title) => add(title)));
    assert.deepEqual(
      todos.map(({ userId, title }) => `${userId}${title}`),
      ['1a', '1b', '1c'],
    );
    assert.equal((await mock.counts()).refreshes, 1);
  });

  it('resolves with an error status, and rejects at an abort or the end of the session', async (t) => {
    const { mock, add } = await signedIn(t);
    await assert.rejects(add(''), /answered 400/);
    await assert.rejects(add('a', AbortSignal.abort()), { name: 'AbortError' });
    await mock.revoke();
    await assert.rejects(add('a'), { name: 'AuthError', code: 'session_ended' });
  });
});
