import type { Notes } from '../core/notes';
import { endOf } from '../core/session-record';
import type { TokenStorage } from '../core/token-storage';
import { attempt } from '../tabs/browser-notes';

// A logout that comes while the configuration is awaited cannot reach the store, and knows neither
// the app's namespace nor whether tabs share the login. It is noted for this tab and for all tabs.

const key = () => `ngx-jwt-session:early-logout:${document.baseURI}`;
const AREAS = [() => sessionStorage, () => localStorage];
let pending: string | undefined;

function writePending() {
  for (const area of AREAS) attempt(() => pending && area().setItem(key(), pending));
}

export function noteEarlyLogout(now: number): void {
  pending = JSON.stringify({ ...endOf({ login: '', order: now }, 'logout'), receivedAt: now });
  writePending();
  // Many apps clear their storage between a logout and leaving the page.
  attempt(() => addEventListener('pagehide', writePending));
}

/** Moves the note of an early logout, this page's or another one's, to the session's own notes. */
export function adoptEarlyLogout(notes: Notes, reach: TokenStorage['reach']): void {
  if (reach === 'page' && !pending) return;
  const [own, anyones] = AREAS.map((area) => attempt(() => area().getItem(key())));
  const end = pending ?? own ?? (reach !== 'tab' && anyones);
  pending = undefined;
  if (end) notes.set('ended', end);
  if (own || anyones) for (const area of AREAS) attempt(() => area().removeItem(key()));
}

/** Hands on the early logouts of other tabs. Returns a function that stops. */
export function hearEarlyLogouts(heard: (end: string) => void): () => void {
  const listener = (event: StorageEvent) => {
    if (event.key === key() && event.newValue) heard(event.newValue);
  };
  addEventListener('storage', listener);
  return () => removeEventListener('storage', listener);
}
