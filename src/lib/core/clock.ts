import { first, from, mergeAll, Observable, takeUntil, type ObservableInput } from 'rxjs';
import { AuthError } from './auth-error';

/** Time and chance, as one seam that tests replace. */
export interface Clock {
  now(): number;
  random(): number;
  /** Calls back once after `ms`. Returns a function that cancels. */
  after(ms: number, callback: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  random: () => Math.random(),
  after(ms, callback) {
    const timer = setTimeout(callback, ms);
    return () => clearTimeout(timer);
  },
};

const LAST_STRETCH_MS = 1000;
/** A timer that is later than this was held up along with its page. */
const LATE_MS = 250;

export const ignore = (): undefined => undefined;

/** Emits once, after `ms`. */
export const alarm = (clock: Clock, ms: number) =>
  new Observable<void>((subscriber) => clock.after(ms, () => subscriber.next()));

/**
 * Fails with `timeout` after `ms`. A page that thaws runs its overdue timers before it reads the
 * answers that have arrived, so the last stretch of the time only counts if the page was awake.
 */
function timeLimit(clock: Clock, ms: number) {
  return new Observable<never>((subscriber) => {
    const stretchMs = Math.min(ms / 2, LAST_STRETCH_MS);
    const fail = () => subscriber.error(new AuthError('timeout'));
    const after = (delay: number, step: () => void) => subscriber.add(clock.after(delay, step));
    after(ms - stretchMs, () => {
      const due = clock.now() + stretchMs;
      after(stretchMs, () => (clock.now() - due > LATE_MS ? after(stretchMs, fail) : fail()));
    });
  });
}

const firstOf = <T>(sources: ObservableInput<T>[], limit: ObservableInput<never> = []) =>
  new Promise<T>((next, error) =>
    from(sources).pipe(mergeAll(), takeUntil(limit), first()).subscribe({ next, error }),
  );

/** The first value of any source, or a `timeout` error. Either way all are unsubscribed. */
export const within = <T>(clock: Clock, ms: number, ...sources: ObservableInput<T>[]) =>
  firstOf(sources, timeLimit(clock, ms));

/** Resolves after `ms`, or as soon as one of the `alarms` emits. */
export const sleep = (clock: Clock, ms: number, ...alarms: ObservableInput<unknown>[]) =>
  firstOf([alarm(clock, ms), ...alarms]);
