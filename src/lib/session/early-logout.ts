import type { Notes } from '../core/notes';
import { endOf } from '../core/session-record';

// A logout that comes while the configuration is awaited cannot reach the store, and does not know
// the app's namespace. It is noted for this tab, in case the page goes first.

const key = () => `ngx-jwt-session:early-logout:${document.baseURI}`;

export function noteEarlyLogout(now: number): void {
  const end = { ...endOf({ login: '', order: now }, 'logout'), receivedAt: now };
  try {
    sessionStorage.setItem(key(), JSON.stringify(end));
  } catch {
    // Storage is blocked, or this is a server.
  }
}

/** Moves the note of an early logout, this page's or the last one's, to the session's own notes. */
export function adoptEarlyLogout(notes: Notes): void {
  try {
    const end = sessionStorage.getItem(key());
    if (end) notes.set('ended', end);
    sessionStorage.removeItem(key());
  } catch {
    // Then nothing was noted either.
  }
}
