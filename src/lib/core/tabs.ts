/** The way to the app's other tabs, as one seam that tests replace. */
export interface Tabs {
  post(message: string): void;
  /** `woken` is called when this tab may have missed messages. Returns a function that stops. */
  listen(heard: (message: unknown) => void, woken: () => void): () => void;
  /** Resolves when the lock is held, or when none can be had. Aborting releases or abandons it. */
  lock(name: string, signal: AbortSignal): Promise<unknown>;
  /** Numbers that all tabs share; undefined if out of reach. Unlike localStorage, they never lag. */
  counters(): Promise<ReadonlyMap<string, number> | undefined>;
  /** Raises a counter to at least `value`, and says whether it could be reached. */
  raise(name: string, value: number): Promise<boolean>;
}

/** For a session that no other tab can have a copy of. */
export function noOtherTabs(): Tabs {
  const counters = new Map<string, number>();
  return {
    post: () => undefined,
    listen: () => () => undefined,
    lock: async () => undefined,
    counters: async () => counters,
    raise: async (name, value) => !!counters.set(name, value),
  };
}
