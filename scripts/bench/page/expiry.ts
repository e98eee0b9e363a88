import { HttpClient, HttpErrorResponse, type HttpRequest } from '@angular/common/http';
import { firstValueFrom, map, of, timer } from 'rxjs';
import { signedInApp, type Contender } from './contenders';
import {
  burst,
  HOUR_S,
  LATENCY_MS,
  OK,
  REFRESH_URL,
  renewed,
  rotated,
  sleep,
  tokenOf,
} from './stub';

const REQUESTS = 50;
const SHORT_LIFE_S = 1;

/** Returns a function that times a burst with a token which the server no longer takes. */
async function prepare(name: string, contender: Contender, lifeS: number) {
  const isBare = contender === 'no interceptor';
  let calls = 0;
  let roundTrips = 0;
  const handle = (request: HttpRequest<unknown>) => {
    calls++;
    const trip = roundTrips + 1;
    return timer(LATENCY_MS).pipe(
      map(() => {
        roundTrips = Math.max(roundTrips, trip);
        if (request.url === REFRESH_URL) return renewed('second');
        if (isBare || tokenOf(request) === 'Bearer second') return OK;
        throw new HttpErrorResponse({ status: 401 });
      }),
    );
  };
  const http = (await signedInApp(contender, { handle }, lifeS)).get(HttpClient);
  return async () => {
    const began = performance.now();
    if (isBare) await firstValueFrom(http.post(REFRESH_URL, null));
    await burst(http, REQUESTS);
    return { name, calls, roundTrips, ms: performance.now() - began };
  };
}

/** One round for each contender. */
export async function atExpiry(round: number) {
  const runs = await Promise.all([
    prepare('Two round trips, no interceptor', 'no interceptor', HOUR_S),
    prepare('ngx-jwt-session', 'ngx-jwt-session', SHORT_LIFE_S),
    prepare('ngx-auth', 'ngx-auth', SHORT_LIFE_S),
    prepare('ngx-jwt-session, token revoked early', 'ngx-jwt-session', HOUR_S),
  ]);
  const expiry = sleep(SHORT_LIFE_S * 1000 + 50);
  // An app whose token expires has made ordinary requests before.
  for (const name of ['ngx-jwt-session', 'ngx-auth'] as const) {
    const app = await signedInApp(name, { handle: () => of(OK) }, HOUR_S);
    await burst(app.get(HttpClient), REQUESTS);
  }
  await expiry;

  const results = [];
  for (const run of rotated(runs, round)) results.push(await run());
  return results;
}
