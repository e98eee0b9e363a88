import { ignore, within } from './clock';
import type { SessionOptions } from './session-options';
import type { SessionParts } from './session-parts';
import { isObject } from './tokens';

/** What one login has to mind when its answer replaces the browser's cookies. */
export interface CookieSwitch {
  /** Resolves when no earlier answer can land on top of the new cookies. Undefined: none can. */
  turn(): Promise<void> | undefined;
  /** Notes that the call goes out, and that the cookies may soon not be the record's. */
  begin(): void;
  /** The answer is about to become this login's record. */
  succeed(login: string): void;
  /** Takes the notes back, unless the error leaves it open whose the cookies are. */
  end(error?: unknown): void;
}

const isRefusal = (error: unknown) =>
  isObject(error) && Math.floor(Number(error['status']) / 100) === 4;

export function createCookieSwitch(
  { notes, clock, tryTimeoutMs }: SessionOptions,
  { state, turns, cookieCalls }: SessionParts,
  overtaken: () => boolean,
): CookieSwitch {
  const hold = new AbortController();
  const ended = new Promise((resolve) => hold.signal.addEventListener('abort', resolve));
  const closing = state.when(state.isClosed).subscribe(() => hold.abort());
  let raisedDoubt = false;
  let replaced = '';

  async function wait() {
    const lock = turns.lock(state.current().login, hold.signal);
    await within(clock, tryTimeoutMs, lock, state.when(overtaken)).catch(ignore);
    await cookieCalls.quiet(overtaken);
  }

  return {
    turn() {
      const record = state.current();
      return !record.ended || record.unconfirmed || cookieCalls.isOut() ? wait() : undefined;
    },

    begin() {
      void cookieCalls.track('login', ended);
      const { login } = state.current();
      replaced = login;
      raisedDoubt = state.isLive(login) && notes.get('switch') !== login;
      if (raisedDoubt) notes.set('switch', login);
    },

    succeed(login) {
      // A login of another tab has crossed this one, and either may have set the cookies last.
      const isCrossed = !state.current().ended && state.current().login !== replaced;
      if (isCrossed) notes.set('switch', login);
      else notes.remove('switch');
    },

    end(error) {
      if (raisedDoubt && isRefusal(error)) notes.remove('switch');
      closing.unsubscribe();
      hold.abort();
    },
  };
}
