import express, { Router } from 'express';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { notFound } from './api-error';

// Angular adds component styles as inline <style> elements. Scripts need no such exception.
const POLICY = [
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "object-src 'none'",
  "base-uri 'self'",
  "frame-ancestors 'self'",
].join('; ');

/** Serves a built app: its files, and index.html for each of its routes. */
export function singlePageApp(appDir: string, apiPrefix: string): Router {
  const root = resolve(appDir);
  if (!existsSync(join(root, 'index.html'))) {
    throw new Error(`There is no index.html in ${root}. Build the app first.`);
  }
  return Router()
    .use((_req, res, next) => {
      // Unlike no-store, no-cache leaves the page eligible for the back/forward cache.
      res.set({ 'Content-Security-Policy': POLICY, 'Cache-Control': 'no-cache' });
      next();
    })
    .use(express.static(root, { cacheControl: false }))
    .get('*', (req, res, next) => {
      // A missing script or image has to fail as such, not load as HTML.
      const isFile = /\.\w+$/.test(req.path) && !req.get('Accept')?.includes('text/html');
      if (isFile) next();
      else res.sendFile('index.html', { root, cacheControl: false });
    })
    .use(() => {
      throw notFound(`The app has no such file. The API is under ${apiPrefix}.`);
    });
}
