// Each library in an app of its own, set up as its README says, on a stub in place of the network.
import {
  HttpBackend,
  HttpClient,
  provideHttpClient,
  withInterceptors,
  withInterceptorsFromDi,
  type HttpErrorResponse,
  type HttpRequest,
} from '@angular/common/http';
import { importProvidersFrom, inject, Injector, type ApplicationConfig } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { JwtModule } from '@auth0/angular-jwt';
import { AUTH_SERVICE, AuthModule } from 'ngx-auth';
import {
  authInterceptor,
  AuthSession,
  bearerBackend,
  provideAuth,
  withKeepAlive,
  withRefreshWorker,
  type AuthFeature,
} from 'ngx-jwt-session';
import { of, tap } from 'rxjs';
import { FIRST_TOKEN, REFRESH_URL } from './stub';

/** ngx-auth leaves the token to the app. This keeps it in memory, the fastest place there is. */
function ngxAuthService() {
  const injector = inject(Injector);
  let token = FIRST_TOKEN;
  return {
    getAccessToken: () => of(token),
    refreshShouldHappen: ({ status }: HttpErrorResponse) => status === 401,
    skipRequest: ({ url }: HttpRequest<unknown>) => url === REFRESH_URL,
    refreshToken: () =>
      injector
        .get(HttpClient)
        .post<{ accessToken: string }>(REFRESH_URL, null)
        .pipe(tap(({ accessToken }) => (token = accessToken))),
  };
}

export const library = (namespace: string, ...features: AuthFeature[]) => [
  provideHttpClient(withInterceptors([authInterceptor])),
  provideAuth({ apiUrl: '/api', backend: bearerBackend(), namespace }, ...features),
];

const PROVIDERS = {
  'no interceptor': () => [provideHttpClient()],
  'ngx-jwt-session': () => library(crypto.randomUUID()),
  'withKeepAlive()': () => library(crypto.randomUUID(), withKeepAlive()),
  'withRefreshWorker()': () => library(crypto.randomUUID(), withRefreshWorker()),
  'ngx-auth': () => [
    provideHttpClient(withInterceptorsFromDi()),
    importProvidersFrom(AuthModule),
    { provide: AUTH_SERVICE, useFactory: ngxAuthService },
  ],
  '@auth0/angular-jwt': () => [
    provideHttpClient(withInterceptorsFromDi()),
    importProvidersFrom(JwtModule.forRoot({ config: { tokenGetter: () => FIRST_TOKEN } })),
  ],
} satisfies Record<string, () => ApplicationConfig['providers']>;

export type Contender = keyof typeof PROVIDERS;

export const endingAt = (backend: HttpBackend) => ({ provide: HttpBackend, useValue: backend });

/** The injector of a signed-in app whose requests all end at `backend`, or go to the network. */
export async function signedInApp(
  name: Contender,
  backend: HttpBackend | 'network',
  expiresIn: number,
) {
  const { injector } = await createApplication({
    providers: [PROVIDERS[name](), backend === 'network' ? [] : endingAt(backend)],
  });
  await injector
    .get(AuthSession, null)
    ?.start({ accessToken: FIRST_TOKEN, refreshToken: 'refresh', expiresIn });
  return injector;
}
