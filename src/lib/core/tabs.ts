/** The way to the app's other tabs, as one seam that tests replace. */
export interface Tabs {
  post(message: string): void;
  /** `woken` is called when this tab may have missed messages. Returns a function that stops. */
  listen(heard: (message: unknown) => void, woken: () => void): () => void;
  /** Resolves when the lock is held, or when none can be had. Aborting releases or abandons it. */
  lock(name: string, signal: AbortSignal): Promise<unknown>;
  /**
   * Raises a shared counter to at least `value`, and returns it; undefined if it is out of reach.
   * Unlike localStorage, the counter is never out of date.
   */
  raise(name: string, value: number): Promise<number | undefined>;
}

/** For a session that no other tab can have a copy of. */
export const noOtherTabs: Tabs = {
  post: () => undefined,
  listen: () => () => undefined,
  lock: async () => undefined,
  raise: async (_, value) => value,
};
