import {
  HttpClient,
  provideHttpClient,
  withInterceptors,
  type HttpInterceptorFn,
  type HttpRequest,
} from '@angular/common/http';
import {
  Component,
  inject,
  provideEnvironmentInitializer,
  type ApplicationConfig,
} from '@angular/core';
import { bootstrapApplication, createApplication } from '@angular/platform-browser';
import { AuthSession } from 'ngx-jwt-session';
import { from, of, switchMap } from 'rxjs';
import { endingAt, library } from './contenders';
import { FIRST_TOKEN, HOUR_S, OK, tokenOf } from './stub';

const NAMESPACE = 'page-load';

@Component({ selector: 'app-root', template: 'An app' })
class Root {
  constructor() {
    inject(HttpClient).get('/api/todos').subscribe();
  }
}

export async function storeLogin() {
  const { injector } = await createApplication({ providers: library(NAMESPACE) });
  await injector
    .get(AuthSession)
    .start({ accessToken: FIRST_TOKEN, refreshToken: 'refresh', expiresIn: HOUR_S });
}

/** Opens the library's database and gets the token out of its record, with no check of any kind. */
const bareRead = () =>
  new Promise<string>((resolve) => {
    const opening = indexedDB.open('ngx-jwt-session');
    opening.onsuccess = () => {
      const reading = opening.result.transaction('records').objectStore('records').get(NAMESPACE);
      reading.onsuccess = () => resolve(`Bearer ${JSON.parse(reading.result).accessToken}`);
    };
  });

/** The least that an app can do: read as early as it can, and put the token on the request. */
function withBareRead() {
  let reading: Promise<string>;
  const addToken: HttpInterceptorFn = (request, next) =>
    from(reading).pipe(
      switchMap((Authorization) => next(request.clone({ setHeaders: { Authorization } }))),
    );
  function read() {
    reading = bareRead();
  }
  return [provideEnvironmentInitializer(read), provideHttpClient(withInterceptors([addToken]))];
}

/** Starts the app, and resolves with the header of its first request. */
const firstHeader = (providers: ApplicationConfig['providers']) =>
  new Promise<string | null>((resolve, reject) => {
    const handle = (request: HttpRequest<unknown>) => {
      resolve(tokenOf(request));
      return of(OK);
    };
    bootstrapApplication(Root, { providers: [providers, endingAt({ handle })] }).catch(reject);
  });

const WAYS = {
  readAlone: bareRead,
  appWithBareRead: () => firstHeader(withBareRead()),
  appWithLibrary: () => firstHeader(library(NAMESPACE)),
};

/** Milliseconds to the token. Call it once in a page. */
export async function pageLoad(way: keyof typeof WAYS) {
  const began = performance.now();
  const header = await WAYS[way]();
  if (header !== `Bearer ${FIRST_TOKEN}`) throw new Error(`${way} did not find the token.`);
  return performance.now() - began;
}
