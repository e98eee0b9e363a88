import { Observable, type Subscriber } from 'rxjs';

/** A value that thousands of requests may follow at once. */
export interface Latest<T> {
  /** Emits the value at once, and each later one. Never ends. */
  readonly values: Observable<T>;
  set(value: T): void;
}

/**
 * Not a `BehaviorSubject`: that searches and shifts an array whenever a listener leaves, so a queue
 * of requests would take quadratic time to empty.
 */
export function createLatest<T>(value: T): Latest<T> {
  const listeners = new Set<Subscriber<T>>();
  return {
    values: new Observable((listener) => {
      listeners.add(listener);
      listener.next(value);
      return () => listeners.delete(listener);
    }),

    set(next) {
      value = next;
      // A copy, because one who joins on the way has had this value already.
      for (const listener of [...listeners]) listener.next(next);
    },
  };
}
