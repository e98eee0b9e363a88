import { sleep } from './clock';
import type { SessionOptions } from './session-options';
import type { SessionState } from './session-state';
import { PATIENCE_MS } from './watchdog';

const POLL_MS = 100;
const RENEW_NOTE_MS = 1000;

const KINDS = ['refresh', 'discovery', 'login', 'logout'] as const;
export type CookieCall = (typeof KINDS)[number];

/**
 * The browser applies the cookies of a `keepalive` call's answer even if the call was aborted or
 * its page has gone, and that page's lock has gone with it. So such calls are left to finish, and
 * a note says how long one may still be out.
 */
export interface CookieCalls {
  /**
   * Notes the call until it settles, for `tryTimeoutMs` at most. If the page goes, the next one
   * cannot see the answer, and waits out what is left of `lastsMs`.
   */
  track<T>(kind: CookieCall, call: Promise<T>, lastsMs?: number): Promise<T>;
  /** Whether a call of these kinds is out; of any kind, if none is named. */
  isOut(...kinds: CookieCall[]): boolean;
  /** Resolves when no call is out, or when there is no more reason to wait. */
  quiet(givenUp: () => boolean): Promise<void>;
}

export function createCookieCalls(
  { server, notes, clock, tryTimeoutMs }: SessionOptions,
  state: SessionState<unknown>,
): CookieCalls {
  const latest = new Map<CookieCall, Promise<unknown>>();

  function isOut(...kinds: CookieCall[]) {
    return (kinds.length ? kinds : KINDS).some((kind) => {
      // This tab's own login is aborted by whatever overtakes it.
      if (kind === 'login' && latest.has(kind)) return false;
      const leftMs = Number(notes.get(kind)) - clock.now();
      // More than that is the trace of a clock set back.
      return leftMs > 0 && leftMs <= tryTimeoutMs;
    });
  }

  return {
    track(kind, call, lastsMs = PATIENCE_MS) {
      if (!server.usesCookies) return call;
      const limit = clock.now() + tryTimeoutMs;
      let stop: (() => void) | undefined;

      function note() {
        const until = Math.min(clock.now() + lastsMs, limit);
        notes.set(kind, `${until}`);
        if (until < limit) stop = clock.after(RENEW_NOTE_MS, note);
      }

      function end() {
        stop?.();
        if (latest.get(kind) !== call) return;
        latest.delete(kind);
        notes.remove(kind);
      }

      note();
      latest.set(kind, call);
      // An app that is destroyed, as after a test, must not hold up the next one.
      const closing = state.when(state.isClosed).subscribe(end);
      return call.finally(() => {
        closing.unsubscribe();
        end();
      });
    },
    isOut,
    async quiet(givenUp) {
      while (isOut() && !givenUp()) await sleep(clock, POLL_MS);
    },
  };
}
