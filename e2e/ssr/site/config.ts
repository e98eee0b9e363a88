import { PlatformLocation } from '@angular/common';
import { HttpClient, provideHttpClient, withInterceptors } from '@angular/common/http';
import { inject, provideBrowserGlobalErrorListeners, type ApplicationConfig } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { provideRouter, withComponentInputBinding, type Routes } from '@angular/router';
import { provideServiceWorker } from '@angular/service-worker';
import {
  authGuard,
  authInterceptor,
  bearerBackend,
  cookieBackend,
  guestGuard,
  permissionGuard,
  provideAuth,
  withKeepAlive,
  withRefreshWorker,
  withRouting,
  withUser,
  type AuthConfig,
} from 'ngx-jwt-session';
// The build writes these two first: the page of `ng add --login-page`, and a sample of the manual.
import { Login } from '../../../.tmp/ssr/login';
import { forgetCachedData } from '../../../.tmp/ssr/forget-cached-data';
import { About, Feed, Private } from './pages';

const resolved = () => inject(HttpClient).get('/api/feed/resolver');

const routes: Routes = [
  { path: '', pathMatch: 'full', component: Feed },
  { path: 'resolved', component: Feed, resolve: { resolved } },
  { path: 'about', component: About },
  { path: 'login', component: Login, canActivate: [guestGuard] },
  { path: 'inside', component: Private, canMatch: [permissionGuard('todos:write')] },
  // Against the manual's advice, this one is rendered on the server.
  { path: 'account', component: Private, canActivate: [authGuard] },
];

/** A test chooses the set-up in the query, which server and browser both see. */
function authConfig(): AuthConfig {
  const setup = new URLSearchParams(inject(PlatformLocation).search).get('setup');
  if (setup === 'cookie') return { apiUrl: '/api', backend: cookieBackend() };
  const header = setup === 'own-header' && { headerName: 'X-Token' };
  return { apiUrl: '/api', backend: bearerBackend(), ...header };
}

export const config: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideClientHydration(),
    provideRouter(routes, withComponentInputBinding()),
    provideHttpClient(withInterceptors([authInterceptor])),
    provideAuth(
      authConfig,
      withRouting(),
      withRefreshWorker(),
      withKeepAlive(),
      withUser<{ permissions: string[] }>({
        load: (http) => http.get<{ permissions: string[] }>('/api/auth/profile'),
        permissions: (user) => user.permissions,
      }),
    ),
    provideServiceWorker('ngsw-worker.js', {
      enabled: globalThis.location?.search === '?setup=pwa',
    }),
    forgetCachedData,
  ],
};
