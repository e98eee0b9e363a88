import { Router, type RequestHandler } from 'express';
import type { SecondFactor } from '../accounts/second-factor';
import { notFound } from '../http/api-error';
import { bodyReader, requireObjectBody } from '../http/body';
import { readOnlyFields } from '../input/fields';
import type { TokenService } from '../tokens/token-service';
import type { Faults } from './faults';
import type { RequestLog } from './request-log';
import { SETTING_FIELDS, type Settings } from './settings';

/** What `/_mock` acts on. */
interface Controls {
  tokens: TokenService;
  secondFactor: SecondFactor;
  settings: Settings;
  faults: Faults;
  log: RequestLog;
  /** Takes in what another server has saved. */
  sync: () => void;
  reset: () => void;
}

/** `/_mock`. It takes no token, which is why it exists on loopback only. */
export function controlRoutes({
  tokens,
  secondFactor,
  settings,
  faults,
  log,
  sync,
  reset,
}: Controls): Router {
  const command =
    (action: () => void): RequestHandler =>
    (_req, res) => {
      sync();
      action();
      res.status(204).end();
    };
  const commands = {
    expire: () => tokens.expireAll(),
    revoke: () => tokens.endAll(),
    clearFaults: () => faults.clear(),
    clearLog: () => log.clear(),
  };

  return Router()
    .use(bodyReader(), (req, _res, next) => {
      requireObjectBody(req);
      next();
    })
    .post('/expire', command(commands.expire))
    .post('/revoke', command(commands.revoke))
    .post('/reset', command(reset))
    .get('/settings', (_req, res) => res.json(settings))
    .patch('/settings', (req, res) =>
      res.json(Object.assign(settings, readOnlyFields(req.body, SETTING_FIELDS))),
    )
    .post('/faults', (req, res) => res.status(201).json(faults.add(req.body)))
    .delete('/faults', command(commands.clearFaults))
    .get('/log', (_req, res) => res.json(log))
    .delete('/log', command(commands.clearLog))
    .get('/mfa', (_req, res) => {
      sync();
      const current = secondFactor.reveal();
      if (!current) throw notFound('No account needs a code. Only the sample account mfa does.');
      res.json(current);
    })
    .use(() => {
      throw notFound(
        '/_mock has POST expire, revoke and reset, GET and PATCH settings, ' +
          'POST and DELETE faults, GET and DELETE log, and GET mfa.',
      );
    });
}

export const controlIsOff: RequestHandler = () => {
  throw notFound('/_mock is off, because the server listens beyond loopback.');
};
