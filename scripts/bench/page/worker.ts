import { AuthSession } from 'ngx-jwt-session';
import { signedInApp } from './contenders';
import { HOUR_S } from './stub';

let sessions: Record<'page' | 'worker', AuthSession>;

/** Times a refresh up to its saved result. The server puts the caller's name into the token. */
export async function refreshBy(caller: keyof typeof sessions) {
  const began = performance.now();
  await sessions[caller].refresh();
  const ms = performance.now() - began;
  const token = await sessions[caller].accessToken();
  if (!token?.startsWith(caller)) throw new Error(`The ${caller} did not make the call.`);
  return ms;
}

/** Signs in with the worker and without it. One refresh each sees that the worker is installed. */
export async function settleWorker() {
  sessions = {
    page: (await signedInApp('ngx-jwt-session', 'network', HOUR_S)).get(AuthSession),
    worker: (await signedInApp('withRefreshWorker()', 'network', HOUR_S)).get(AuthSession),
  };
  await refreshBy('page');
  await refreshBy('worker');
}
