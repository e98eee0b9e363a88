import { HttpClient, HttpErrorResponse, type HttpRequest } from '@angular/common/http';
import { firstValueFrom, map, timer } from 'rxjs';
import { signedInApp, type Contender } from './contenders';
import { FIRST_TOKEN, LATENCY_MS, OK, REFRESH_URL, renewed, sleep, tokenOf } from './stub';

const NAMES = ['withKeepAlive()', 'ngx-jwt-session', 'ngx-auth'] as const;
const USERS = 20;
const LIFE_MS = 4000;
const LIVES = 4;
const MEAN_PAUSE_MS = 2000;
const KEY_EVERY_MS = 200;

/** The times of one user's requests: a Poisson process, the same for each contender and run. */
function requestTimes(user: number): number[] {
  const modulus = 2 ** 31 - 1;
  let state = ((user + 1) * 987_654_321) % modulus;
  function pause() {
    state = (state * 48_271) % modulus;
    return -Math.log(state / modulus) * MEAN_PAUSE_MS;
  }
  const times = [];
  for (let time = pause(); time < LIVES * LIFE_MS; time += pause()) times.push(time);
  return times;
}

/** A request has waited unless it went out at once, and only once. */
async function simulateUser(name: Contender, user: number) {
  const issuedAt = new Map<string | null, number>([[`Bearer ${FIRST_TOKEN}`, performance.now()]]);
  const sendings = new Map<string, number>();

  function answerTo(request: HttpRequest<unknown>) {
    if (request.url === REFRESH_URL) {
      const token = `token-${issuedAt.size}`;
      issuedAt.set(`Bearer ${token}`, performance.now());
      return renewed(token, LIFE_MS / 1000);
    }
    sendings.set(request.url, (sendings.get(request.url) ?? 0) + 1);
    const age = performance.now() - (issuedAt.get(tokenOf(request)) ?? -Infinity);
    return age < LIFE_MS ? OK : undefined;
  }
  function handle(request: HttpRequest<unknown>) {
    const answer = answerTo(request);
    return timer(LATENCY_MS).pipe(
      map(() => {
        if (!answer) throw new HttpErrorResponse({ status: 401 });
        return answer;
      }),
    );
  }

  const http = (await signedInApp(name, { handle }, LIFE_MS / 1000)).get(HttpClient);
  async function waitsAt(time: number, index: number) {
    await sleep(time);
    const url = `/api/todos/${index}`;
    const answer = firstValueFrom(http.get(url));
    const leftAtOnce = sendings.has(url);
    await answer;
    return !leftAtOnce || sendings.get(url) !== 1;
  }
  const [waits] = await Promise.all([
    Promise.all(requestTimes(user).map(waitsAt)),
    sleep(LIVES * LIFE_MS),
  ]);
  return { waits, refreshes: issuedAt.size - 1 };
}

async function simulateUsers(name: Contender) {
  const users = await Promise.all(
    Array.from({ length: USERS }, async (_, user) => {
      // Spread out, so that their refreshes do not queue for the one database that they share.
      await sleep((user * LIFE_MS) / 2 / USERS);
      return simulateUser(name, user);
    }),
  );
  const waits = users.flatMap((user) => user.waits);
  const refreshes = users.reduce((sum, user) => sum + user.refreshes, 0);
  const waited = waits.filter(Boolean).length;
  return { name, requests: waits.length, waited, refreshesPerLife: refreshes / USERS / LIVES };
}

export async function typing() {
  const press = () => document.body.dispatchEvent(new KeyboardEvent('keydown', { bubbles: true }));
  const keys = setInterval(press, KEY_EVERY_MS);
  const results = await Promise.all(NAMES.map(simulateUsers));
  clearInterval(keys);
  return results;
}
