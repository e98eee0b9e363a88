/** The way to the app's other tabs, as one seam that tests replace. */
export interface Tabs {
  post(message: string): void;
  /** `woken` is called when this tab may have missed messages. Returns a function that stops. */
  listen(heard: (message: unknown) => void, woken: () => void): () => void;
  /** Resolves when the lock is held, or when none can be had. Aborting releases or abandons it. */
  lock(name: string, signal: AbortSignal): Promise<unknown>;
  /** A shared counter; undefined if it is out of reach. Unlike localStorage, it never lags. */
  read(name: string): Promise<number | undefined>;
  /** Raises a shared counter to at least `value`, and returns it as `read` would. */
  raise(name: string, value: number): Promise<number | undefined>;
}

/** For a session that no other tab can have a copy of. */
export const noOtherTabs: Tabs = {
  post: () => undefined,
  listen: () => () => undefined,
  lock: async () => undefined,
  read: async () => 0,
  raise: async (_, value) => value,
};
