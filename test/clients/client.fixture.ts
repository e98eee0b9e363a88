import { exportsOf, newApp } from '../doc-sample.fixture';
import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import * as core from '@angular/core';
import { TestBed } from '@angular/core/testing';
import * as library from 'ngx-jwt-session';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { TestContext } from 'node:test';
import * as rxjs from 'rxjs';
import { startApi, PASSWORD, type Api } from '../../e2e/mock.fixture';
import { sampleOf } from './manual.fixture';

/** What the manual's sample with this export exports. `packages` are the client's own. */
export function recipe(name: string, packages = {}) {
  const known = { '@angular/core': core, 'ngx-jwt-session': library, rxjs, ...packages };
  return exportsOf(sampleOf('other-clients.md', name), { require: (id) => known[id] });
}

/** A mock API with strict rotation, for the length of a test. */
export async function startMock(t: TestContext) {
  const mock = await startApi({});
  t.after(() => mock.close());
  return mock;
}

export async function listen(t: TestContext, listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

/** The user whose live token a request carries, as the mock API sees it. */
export async function userOf(mock: Api, { headers: { authorization = '' } }: IncomingMessage) {
  const answer = await fetch(`${mock.url}/users/secret`, { headers: { authorization } });
  return /message for (\w+)/.exec(await answer.text())?.[1];
}

export function startApp(t: TestContext, mock: Api, providers: unknown[] = [], config = {}) {
  newApp('http://localhost/', [
    provideHttpClient(withFetch(), withInterceptors([library.authInterceptor])),
    library.provideAuth({
      apiUrl: mock.url,
      backend: library.bearerBackend(),
      storage: library.memoryStorage(),
      ...config,
    }),
    providers,
  ]);
  t.after(() => TestBed.resetTestingModule());
  const session = TestBed.inject(library.AuthSession);
  return { session, logIn: (username: string) => session.login({ username, password: PASSWORD }) };
}
