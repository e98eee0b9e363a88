import '@angular/compiler';
import { HttpClient, provideHttpClient, withInterceptors } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import * as library from 'ngx-jwt-session';
import { EMPTY, firstValueFrom } from 'rxjs';
import { exportsOf, newApp } from '../doc-sample.fixture';
import { RECIPES } from './manual.fixture';

/** An app with the recipe as its configuration. Every request goes to `serve`, none to the net. */
export function appWith(name: string, serve: (request: Request) => Promise<Response>) {
  const config: library.AuthConfig = exportsOf(RECIPES.get(name)!).auth;
  const baseURI = 'https://app.example.com/';
  const statuses: Promise<number>[] = [];
  Object.assign(globalThis, {
    fetch(url: string, { method, headers, body }: RequestInit) {
      const response = serve(new Request(new URL(url, baseURI), { method, headers, body }));
      statuses.push(response.then(({ status }) => status));
      return response;
    },
  });

  let lastTokens: library.Tokens;
  let farewell: Promise<unknown>;
  const backend: library.AuthBackend = {
    ...config.backend,
    logout(current, http) {
      lastTokens = current;
      const call = config.backend.logout!(current, http);
      farewell = firstValueFrom(call, { defaultValue: null });
      return EMPTY;
    },
  };

  newApp(baseURI, [
    provideHttpClient(withInterceptors([library.authInterceptor])),
    library.provideAuth({ ...config, backend, storage: library.memoryStorage() }),
  ]);
  const session = TestBed.inject(library.AuthSession);
  const http = TestBed.inject(HttpClient);

  return {
    session,
    /** The statuses of the answers since the last look. */
    answers: () => Promise.all(statuses.splice(0)),
    /** `ok`, the code of the library's error, or the status of the server's. */
    get: (path: string) =>
      firstValueFrom(http.get(`${config.apiUrl}${path}`)).then(
        () => 'ok',
        ({ error, status }) => (error instanceof library.AuthError ? error.code : status),
      ),
    /** Unlike the session, waits for the server's answer. Returns the tokens that were given up. */
    async logOut() {
      await session.logout();
      await farewell;
      return lastTokens;
    },
  };
}
