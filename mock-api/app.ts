import express, { Router, type Express, type RequestHandler } from 'express';
import { accountRoutes } from './accounts/account-routes';
import { controlIsOff, controlRoutes } from './control/control-routes';
import { injectFaults } from './control/inject-faults';
import { dataRoutes } from './data/data-routes';
import { permissionsOf } from './data/permissions';
import { dialectRoutes } from './dialects/dialects';
import { identifier } from './dialects/identify';
import { answerErrors } from './http/answer-errors';
import { readBody } from './http/body';
import { guardOrigins, isLoopback } from './http/origins';
import { singlePageApp } from './http/single-page-app';
import type { MockApiOptions } from './options';
import type { Services } from './services';
import { sessionRoutes } from './tokens/session-routes';

/** The way of a request through the server, in order. */
export function createApp(
  services: Services,
  host: string,
  options: MockApiOptions,
  stopped: AbortSignal,
): Express {
  const { settings, now, state, db, accounts, secondFactor, tokens, faults, log, reset } = services;
  const dialectParts = {
    settings,
    accounts,
    secondFactor,
    tokens,
    now,
    cookieDomain: options.cookieDomain,
  };
  const identify = identifier(dialectParts);
  const sync = () => state.sync();
  const syncState: RequestHandler = (_req, _res, next) => {
    sync();
    next();
  };
  const controls = { tokens, secondFactor, settings, faults, log, sync, reset };
  const api = Router()
    .use('/_mock', isLoopback(host) ? controlRoutes(controls) : controlIsOff)
    .use(log.record, readBody, injectFaults(faults, settings, stopped), syncState)
    .use(
      dialectRoutes(dialectParts),
      sessionRoutes(tokens, settings, identify, (account) => permissionsOf(account, db)),
    )
    .use(services.accountsPath, accountRoutes(accounts, services.roles, identify))
    .use(dataRoutes(db, identify));

  const app = express().disable('x-powered-by').disable('etag');
  app.use(guardOrigins(host, options.allowOrigins ?? []));
  if (options.appDir === undefined) app.use(api);
  else app.use('/api', api).use(singlePageApp(options.appDir));
  return app.use(answerErrors(options.log));
}
