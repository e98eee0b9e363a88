// What the stubs that stand in for the network have in common.
import { HttpResponse, type HttpClient, type HttpRequest } from '@angular/common/http';
import { firstValueFrom } from 'rxjs';

export const REFRESH_URL = '/api/auth/refresh';
export const FIRST_TOKEN = 'first';
export const HOUR_S = 3600;
export const LATENCY_MS = 100;
export const OK = new HttpResponse({ body: {} });

export const renewed = (accessToken: string, expiresIn = HOUR_S) =>
  new HttpResponse({ body: { accessToken, expiresIn } });

export const tokenOf = (request: HttpRequest<unknown>) => request.headers.get('Authorization');

export const burst = (http: HttpClient, count: number) =>
  Promise.all(Array.from({ length: count }, (_, n) => firstValueFrom(http.get(`/api/todos/${n}`))));

export const sleep = (ms: number) => new Promise((wake) => setTimeout(wake, ms));

/** The contenders in this round's order, so that nobody is always first. */
export function rotated<T>(all: readonly T[], round: number) {
  const first = round % all.length;
  return [...all.slice(first), ...all.slice(0, first)];
}
