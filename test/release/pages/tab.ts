// One tab of an app written against 0.1.0. Tests drive it through `window.tab`.
import '@angular/compiler';
import { HttpClient, provideHttpClient, withInterceptors } from '@angular/common/http';
import { createApplication } from '@angular/platform-browser';
import * as auth from 'ngx-jwt-session';
import { filter, firstValueFrom } from 'rxjs';

async function start(store: string, backend: string) {
  const app = await createApplication({
    providers: [
      provideHttpClient(withInterceptors([auth.authInterceptor])),
      auth.provideAuth({ apiUrl: '/api', backend: auth[backend](), storage: auth[store]() }),
    ],
  });
  const session = app.injector.get(auth.AuthSession);
  const http = app.injector.get(HttpClient);
  await firstValueFrom(session.isAuthenticated$.pipe(filter((known) => known !== null)));
  // Each URL differs, or the browser's cache would send them one after the other.
  const request = () =>
    firstValueFrom(http.get(`/api/users/secret?n=${Math.random()}`)).then(
      () => 'ok',
      (error) => error.status,
    );
  const queued = async () => {
    await firstValueFrom(session.events$.pipe(filter(({ type }) => type === 'request_queued')));
  };
  Object.assign(window, { tab: { session, request, queued } });
}

Object.assign(window, { start });
