/** A path as Express compares it: letter case and a trailing slash do not count. */
export const routePath = (path: string) => path.toLowerCase().replace(/(.)\/$/, '$1');

/** `path` is as it is configured, and `sent` as it came, with its percent-escapes. */
export const isSamePath = (path: string, sent: string) =>
  routePath(path) === routePath(decodeURI(sent));
