import { defer, finalize, type Observable } from 'rxjs';
import { sleep } from './clock';
import type { SessionOptions } from './session-options';

const POLL_MS = 100;

/**
 * The browser applies the cookies of an answer even if the page that asked has gone, and that
 * page's lock has gone with it. So a note says how long a call may still be out.
 */
export interface CookieCalls {
  /** Notes the call while it runs. If the page vanishes, the note holds for `ms`. */
  track<T>(call: Observable<T>, ms: number): Observable<T>;
  isOut(): boolean;
  /** Resolves when no call is out, or when there is no more reason to wait. */
  quiet(givenUp: () => boolean): Promise<void>;
}

export function createCookieCalls({
  server,
  notes,
  clock,
  tryTimeoutMs,
}: SessionOptions): CookieCalls {
  function isOut() {
    const leftMs = Number(notes.get('call')) - clock.now();
    // More than that is the trace of a clock set back.
    return leftMs > 0 && leftMs <= tryTimeoutMs;
  }

  return {
    track: (call, ms) =>
      defer(() => {
        if (!server.usesCookies || isOut()) return call;
        notes.set('call', `${clock.now() + Math.min(ms, tryTimeoutMs)}`);
        return call.pipe(finalize(() => notes.remove('call')));
      }),
    isOut,
    async quiet(givenUp) {
      while (isOut() && !givenUp()) await sleep(clock, POLL_MS);
    },
  };
}
