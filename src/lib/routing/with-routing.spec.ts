import { Location } from '@angular/common';
import { provideHttpClient, withInterceptors } from '@angular/common/http';
import { provideLocationMocks } from '@angular/common/testing';
import { TestBed } from '@angular/core/testing';
import {
  ApplicationInitStatus,
  Component,
  ErrorHandler,
  inject,
  provideZonelessChangeDetection,
} from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import {
  provideRouter,
  Router,
  RouterOutlet,
  withEnabledBlockingInitialNavigation,
} from '@angular/router';
import {
  authGuard,
  authInterceptor,
  AuthSession,
  bearerBackend,
  memoryStorage,
  provideAuth,
  withRouting,
} from '../index';
import { jwt, pass, settle, storedRecord, useFakeClock } from '../session.fixture';
import { Page } from './routing.fixture';

@Component({ selector: 'app-reloaded', imports: [RouterOutlet], template: '<router-outlet />' })
class Root {}

/** Starts a whole app whose store answers late, and says where its first navigation ends. */
async function reload(guards, routerFeatures, config = (settings) => settings) {
  const record = storedRecord({ accessToken: jwt({ sub: 'ann' }), receivedAt: Date.now() });
  const get = () => new Promise<string>((done) => setTimeout(done, 20, record));
  const routes = [
    { path: '', pathMatch: 'full' as const, redirectTo: 'pro' },
    { path: 'pro', component: Page, ...guards },
    { path: '**', component: Page },
  ];
  document.body.append(document.createElement('app-reloaded'));
  const settings = {
    apiUrl: '/api',
    backend: bearerBackend(),
    storage: { ...memoryStorage(), get },
  };
  const app = await bootstrapApplication(Root, {
    providers: [
      provideZonelessChangeDetection(),
      provideRouter(routes, ...routerFeatures),
      provideLocationMocks(),
      provideHttpClient(withInterceptors([authInterceptor])),
      provideAuth(config(settings), withRouting()),
    ],
  });
  await app.whenStable();
  const { url } = app.injector.get(Router);
  app.destroy();
  return url;
}

describe('after a reload', () => {
  afterEach(() => document.querySelector('app-reloaded')?.remove());
  const own = () =>
    inject(AuthSession).claims()?.['sub'] === 'ann' || inject(Router).parseUrl('/no');
  const lists = { behind: [authGuard, own], before: [own, authGuard], without: [own] };
  const starts = { usual: [], blocking: [withEnabledBlockingInitialNavigation()] };

  for (const [start, features] of Object.entries(starts)) {
    for (const slot of ['canMatch', 'canActivate']) {
      for (const [place, list] of Object.entries(lists)) {
        it(`an own ${slot} ${place} authGuard sees the claims, with the ${start} start`, async () => {
          expect(await reload({ [slot]: list }, features)).toBe('/pro');
        });
      }
    }
  }
});

describe('a configuration that comes after it was given up on', () => {
  useFakeClock();

  it('opens the private page that failed for it', async () => {
    let arrive: any;
    const storage = { ...memoryStorage(), get: () => storedRecord() };
    TestBed.configureTestingModule({
      providers: [
        provideZonelessChangeDetection(),
        provideRouter([{ path: 'pro', canActivate: [authGuard], children: [] }]),
        provideLocationMocks(),
        provideHttpClient(withInterceptors([authInterceptor])),
        provideAuth(() => new Promise((resolve) => (arrive = resolve)), withRouting()),
        { provide: ErrorHandler, useValue: { handleError: () => undefined } },
      ],
    });
    TestBed.inject(Location).go('/pro?tab=2');
    await pass(11_000);
    expect(TestBed.inject(ApplicationInitStatus).done).toBeTrue();
    const router = TestBed.inject(Router);
    await expectAsync(router.navigateByUrl('/pro?tab=2')).toBeRejected();
    arrive({ apiUrl: '/api', backend: bearerBackend(), storage });
    await settle();
    expect(router.url).toBe('/pro?tab=2');
  });
});
