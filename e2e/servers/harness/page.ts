// The smallest Angular app, configured by one recipe. The scenarios drive it through `window.app`.
import '@angular/compiler';
import { HttpClient, provideHttpClient, withInterceptors } from '@angular/common/http';
import { createApplication } from '@angular/platform-browser';
import * as library from 'ngx-jwt-session';
import { filter, firstValueFrom } from 'rxjs';

async function boot() {
  const module = { exports: {} as any };
  window.recipe(module, () => library);
  const { auth } = module.exports;
  const query = new URLSearchParams(location.search);
  const isBare = query.has('bare');
  const apiUrl = [auth.apiUrl, ...query.getAll('secondApi')];
  // As the manual tells the users of such a server.
  const features = auth.backend.renewsOnlyLive && !isBare ? [library.withKeepAlive()] : [];

  const { injector } = await createApplication({
    providers: [
      provideHttpClient(withInterceptors([library.authInterceptor])),
      library.provideAuth({ ...auth, apiUrl }, ...features),
    ],
  });
  const session = injector.get(library.AuthSession);
  const http = injector.get(HttpClient);
  await firstValueFrom(session.isAuthenticated$.pipe(filter((is) => is !== null)));

  /** `ok`, the code of the library's error, or the status of the server's. */
  const outcome = (work: Promise<unknown>): Promise<string | number> =>
    work.then(
      () => 'ok',
      (failure) => {
        const own = [failure, failure.error].find((error) => error instanceof library.AuthError);
        return own?.code ?? failure.status ?? String(failure);
      },
    );

  /** Sends a request such as `GET /me`, under `apiUrl`. */
  function send(route: string, body?: object) {
    const [method, path] = route.split(' ');
    return outcome(firstValueFrom(http.request(method, auth.apiUrl + path, { body })));
  }

  const get = (url: string, credentials?: RequestCredentials) =>
    outcome(firstValueFrom(http.get(url, { credentials })));

  return { session, outcome, send, get };
}

window.booting = boot().then((app) => {
  window.app = app;
});

declare global {
  var recipe: (module: object, require: () => object) => void;
  var booting: Promise<void>;
  var app: Awaited<ReturnType<typeof boot>>;
}
