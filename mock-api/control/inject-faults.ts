import type { Request, RequestHandler, Response } from 'express';
import { readFields } from '../input/fields';
import type { Fault, Faults } from './faults';
import { waitTime, type Settings } from './settings';

/*
 * Chromium silently resends a request whose reused connection closes before any answer, and a
 * proxy may hang on a body that stops short. Contradictory lengths make both fail at once.
 */
const BROKEN_ANSWER = 'HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n';

/**
 * Applies the latency setting, json-server's `_delay` and the first fault that fits.
 * Once `stopped` is aborted, a delayed request must not touch the files.
 */
export function injectFaults(
  faults: Faults,
  settings: Settings,
  isRefreshCall: (req: Request) => boolean,
  stopped: AbortSignal,
): RequestHandler {
  const after = (ms: number, action: () => void) => {
    if (ms === 0) action();
    else setTimeout(() => stopped.aborted || action(), ms).unref();
  };

  /** Lets the request be handled as usual, and takes over when its answer is about to leave. */
  const interceptAnswer = (res: Response, { hold = 0, drop }: Fault) => {
    const end = res.end.bind(res);
    res.end = ((...args: Parameters<typeof end>) => {
      after(hold, () => (drop ? res.socket?.end(BROKEN_ANSWER) : end(...args)));
      return res;
    }) as Response['end'];
  };

  return (req, res, next) => {
    const wait = settings.latency + takeDelay(req);
    const paths = [res.locals['sentPath'] ?? req.path, req.path];
    const fault = faults.take({ method: req.method, paths, isRefresh: isRefreshCall(req) });
    if (!fault) return after(wait, next);
    if (fault.hang) return;

    const { status, body, headers = {}, delay = 0 } = fault;
    res.set(headers);
    interceptAnswer(res, fault);
    after(wait + delay, () => {
      if (!status) return next();
      res.status(status);
      if (typeof body === 'string') res.type(res.get('Content-Type') ?? 'text').send(body);
      else res.json(body === undefined ? { error: 'fault', msg: `A ${status} on demand.` } : body);
    });
  };
}

/** Waiting here, before the token is checked, means a logout during the wait still counts. */
function takeDelay({ query }: Request): number {
  if (query['_delay'] === undefined) return 0;
  const { _delay } = readFields({ _delay: Number(query['_delay']) }, { _delay: waitTime });
  delete query['_delay'];
  return _delay;
}
