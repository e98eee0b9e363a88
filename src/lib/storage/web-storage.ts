import type { TokenStorage } from '../core/token-storage';

/** `area` is a function because merely naming a blocked storage area throws. */
const webStorage = (area: () => Storage, reach: TokenStorage['reach']): TokenStorage => ({
  reach,
  get: (key) => area().getItem(key),
  set: (key, value) => area().setItem(key, value),
  remove: (key) => area().removeItem(key),
});

/** Keeps the session in localStorage, shared by all tabs. */
export function browserLocalStorage(): TokenStorage {
  return webStorage(() => localStorage, 'origin');
}

/** Keeps the session in sessionStorage: a login for each tab, shared with its duplicates. */
export function browserSessionStorage(): TokenStorage {
  return webStorage(() => sessionStorage, 'tab');
}
