import type { RequestHandler } from 'express';
import { ApiError } from './api-error';

const LOOPBACK = /^(?:(?:[\w-]+\.)*localhost|127(?:\.\d{1,3}){3}|\[::1\]|::1)$/i;
export const EXPOSED_HEADERS =
  'Access-Token, Refresh-Token, Retry-After, WWW-Authenticate, X-Total-Count, Link, Location';

export const isLoopback = (hostname: string) => LOOPBACK.test(hostname);

/** The address as a URL, if it has a scheme and a host, as `capacitor://localhost` has. */
export function parseOrigin(origin: string): URL | undefined {
  return /^[a-z][a-z\d+.-]*:\/\/[^/]/i.test(origin) && URL.canParse(origin)
    ? new URL(origin)
    : undefined;
}

const isWeb = ({ protocol }: URL) => protocol === 'http:' || protocol === 'https:';

/** `url.origin` is "null" for the schemes of apps and browser extensions. */
const originOf = ({ protocol, host }: URL) => `${protocol}//${host}`.toLowerCase();

/**
 * Keeps other web sites away from the mock: the Origin check stops their requests, and the Host
 * check stops DNS rebinding. Everyone else gets CORS headers, on errors too.
 */
export function guardOrigins(listenHost: string, allowOrigins: string[]): RequestHandler {
  const allowed = allowOrigins.map((origin) => new URL(origin));
  const origins = new Set(allowed.map(originOf));
  const hosts = new Set([
    listenHost,
    `[${listenHost}]`,
    ...allowed.filter(isWeb).map((url) => url.hostname),
  ]);
  const foreign = (header: string) =>
    new ApiError(
      403,
      `foreign_${header.toLowerCase()}`,
      `This ${header} is not allowed. Allow it with --allow-origin (the allowOrigins option).`,
    );

  return (req, res, next) => {
    const { host = '', origin } = req.headers;
    res.setHeader('Cache-Control', 'no-store');
    res.setHeader('X-Content-Type-Options', 'nosniff');
    res.setHeader('Vary', 'Origin');

    const hostname = host.replace(/:\d+$/, '').toLowerCase();
    if (!isLoopback(hostname) && !hosts.has(hostname)) throw foreign('Host');
    if (origin === undefined) return next();

    const url = parseOrigin(origin);
    if (!url) {
      const advice =
        'A page opened as a file has no origin for --allow-origin. Serve it with --static.';
      throw new ApiError(403, 'foreign_origin', advice);
    }
    const isNear = isWeb(url) && (isLoopback(url.hostname) || url.host === host);
    if (!isNear && !origins.has(originOf(url))) throw foreign('Origin');
    res.setHeader('Access-Control-Allow-Origin', origin);
    res.setHeader('Access-Control-Allow-Credentials', 'true');
    res.setHeader('Access-Control-Expose-Headers', EXPOSED_HEADERS);
    if (req.method !== 'OPTIONS') return next();

    res.set({
      'Access-Control-Allow-Methods': 'GET, HEAD, POST, PUT, PATCH, DELETE',
      'Access-Control-Allow-Headers': req.get('Access-Control-Request-Headers') ?? '',
      'Access-Control-Max-Age': '600',
    });
    res.status(204).end();
  };
}
