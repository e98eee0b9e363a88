import type { TokenStorage } from '../core/token-storage';

/** Keeps the session in this page alone. A reload signs out. */
export function memoryStorage(): TokenStorage {
  const values = new Map<string, string>();
  return {
    reach: 'page',
    get: (key) => values.get(key),
    set: (key, value) => values.set(key, value),
    remove: (key) => values.delete(key),
  };
}
