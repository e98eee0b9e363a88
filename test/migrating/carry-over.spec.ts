import '@angular/compiler';
import { provideHttpClient } from '@angular/common/http';
import { ApplicationInitStatus } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import * as library from 'ngx-jwt-session';
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { EMPTY, of } from 'rxjs';
import { sampleOf } from '../clients/manual.fixture';
import { exportsOf, newApp } from '../doc-sample.fixture';

const sample = sampleOf('migrating.md', 'carryOver');

/** Starts an app with the manual's provider, in a browser whose localStorage holds `old`. */
async function startApp(old: Record<string, string>, storage = library.memoryStorage()) {
  const localStorage = {
    getItem: (key) => old[key] ?? null,
    removeItem: (key) => Reflect.deleteProperty(old, key),
  };
  const backend: library.AuthBackend = {
    login: () => EMPTY,
    refresh: ({ refreshToken }) => of({ accessToken: `bought-with-${refreshToken}` }),
  };
  newApp('https://app.test/', [
    provideHttpClient(),
    library.provideAuth({ apiUrl: '/api', backend, storage }),
    exportsOf(sample, { localStorage }).carryOver,
  ]);
  await TestBed.inject(ApplicationInitStatus).donePromise;
  return TestBed.inject(library.AuthSession);
}

describe("the manual's way to carry tokens over", () => {
  it('signs in with both, and removes the old copies', async () => {
    const old = { access_token: 'a', refresh_token: 'r', theme: 'dark' };
    const session = await startApp(old);
    assert.equal(await session.accessToken(), 'a');
    await session.refresh();
    assert.deepEqual([await session.accessToken(), old], ['bought-with-r', { theme: 'dark' }]);
  });

  it('needs only the refresh token', async () => {
    assert.equal(await (await startApp({ refresh_token: 'r' })).accessToken(), 'bought-with-r');
  });

  it('does not replace a newer login', async () => {
    const storage = library.memoryStorage();
    await (await startApp({}, storage)).start({ accessToken: 'new' });
    assert.equal(await (await startApp({ access_token: 'old' }, storage)).accessToken(), 'new');
  });

  it('starts signed out when there is nothing usable', async () => {
    assert.equal((await startApp({})).status(), 'anonymous');
    assert.equal((await startApp({ access_token: 'a\nb' })).status(), 'anonymous');
  });
});
