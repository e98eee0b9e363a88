import { HttpClient, type HttpRequest } from '@angular/common/http';
import { of } from 'rxjs';
import { signedInApp } from './contenders';
import { HOUR_S, OK, rotated, sleep, tokenOf } from './stub';

const NAMES = ['no interceptor', 'ngx-jwt-session', 'ngx-auth', '@auth0/angular-jwt'] as const;

/** Microseconds for a request with a live token, by contender and round. */
export async function liveToken(rounds: number, requests: number) {
  let withToken = 0;
  const handle = (request: HttpRequest<unknown>) => {
    if (tokenOf(request)) withToken++;
    return of(OK);
  };
  const apps = await Promise.all(
    NAMES.map(async (name) => ({
      name,
      http: (await signedInApp(name, { handle }, HOUR_S)).get(HttpClient),
      times: [] as number[],
    })),
  );
  // Round 0 warms up. The order rotates, so that nobody always inherits the same garbage.
  for (let round = 0; round <= rounds; round++) {
    for (const { name, http, times } of rotated(apps, round)) {
      await sleep(0);
      withToken = 0;
      const began = performance.now();
      // No URL comes twice, so that no cache can flatter anyone.
      for (let n = 0; n < requests; n++) http.get(`/api/todos/${round}/${n}?page=2`).subscribe();
      if (round) times.push(((performance.now() - began) * 1000) / requests);
      const expected = name === 'no interceptor' ? 0 : requests;
      if (withToken !== expected) throw new Error(`${name} sent the token ${withToken} times.`);
    }
  }
  return apps.map(({ name, times }) => ({ name, times }));
}
