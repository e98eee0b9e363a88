import { readCookie } from './read-cookie';
import type { TokenStorage } from '../core/token-storage';

export interface CookieStorageOptions {
  /** Default: `/`. */
  path?: string;
  /** Default: 400 days, the longest that browsers allow. Null: until the browser closes. */
  maxAgeSeconds?: number | null;
}

/**
 * Keeps the session in a script-readable cookie, shared by all tabs. The cookie travels with every
 * request to the page's host, and holds 4 kB at most. For HttpOnly cookies see `cookieBackend`.
 */
export function cookieStorage(options: CookieStorageOptions = {}): TokenStorage {
  const { path = '/', maxAgeSeconds = 400 * 86_400 } = options;
  const get = (key: string) => readCookie(encodeURIComponent(key));
  const write = (key: string, value: string, maxAge: number | null) => {
    document.cookie = [
      `${encodeURIComponent(key)}=${encodeURIComponent(value)}`,
      `Path=${path}`,
      'SameSite=Strict',
      ...(maxAge === null ? [] : [`Max-Age=${maxAge}`]),
      ...(location.protocol === 'https:' ? ['Secure'] : []),
    ].join('; ');
  };
  return {
    get,
    set(key, value) {
      const before = get(key);
      write(key, value, maxAgeSeconds);
      // Browsers drop such a cookie without a word. A third value is another tab's, and no failure.
      if (value !== before && get(key) === before) throw new Error('Cookie blocked, or over 4 kB.');
    },
    remove: (key) => write(key, '', 0),
  };
}
