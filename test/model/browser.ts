import type { Tabs } from '../../src/lib/core/tabs';
import type { TokenStorage } from '../../src/lib/core/token-storage';
import type { Timeline } from './timeline';

/**
 * `atomic` is IndexedDB. `lagging` is localStorage, where each tab reads from a copy that is
 * updated some time after a write. `async` is a key-value store without transactions. `deaf` is
 * IndexedDB in tabs that miss every message until they are shown again.
 */
export const STORE_KINDS = ['atomic', 'lagging', 'async', 'deaf'] as const;

interface Listener {
  heard(message: string): void;
  woken(): void;
}

/** What the tabs of one origin share: a store, a channel, locks and counters. */
export class Browser {
  #stored: string | undefined;
  readonly #copies = new Set<{ value?: string }>();
  readonly #listeners = new Set<Listener>();
  readonly #lockQueues = new Map<string, Promise<unknown>>();
  readonly #counters = new Map<string, number>();

  constructor(
    private readonly time: Timeline,
    private readonly kind: (typeof STORE_KINDS)[number],
  ) {}

  wakeAll() {
    for (const listener of this.#listeners) listener.woken();
  }

  storage(): TokenStorage {
    const { time } = this;
    const write = (value?: string) => void (this.#stored = value);
    if (this.kind === 'lagging') {
      const copy = { value: this.#stored };
      this.#copies.add(copy);
      const set = (value?: string) => {
        write((copy.value = value));
        for (const other of this.#copies) {
          if (other !== copy) void time.later('copy', () => (other.value = this.#stored));
        }
      };
      return { get: () => copy.value, set: (_, value) => set(value), remove: () => set() };
    }
    const plain: TokenStorage = {
      get: () => time.later('get', () => this.#stored),
      set: (_, value) => time.later('set', () => write(value)),
      remove: () => time.later('remove', () => write()),
    };
    if (this.kind === 'async') return plain;
    return {
      ...plain,
      update: (_, change) =>
        time.later('update', () => write(change(this.#stored) ?? this.#stored)),
    };
  }

  tabs(): Tabs {
    const { time } = this;
    let me: Listener;
    return {
      listen: (heard, woken) => {
        this.#listeners.add((me = { heard, woken }));
        return () => this.#listeners.delete(me);
      },
      post: (message) => {
        if (this.kind === 'deaf') return;
        for (const other of this.#listeners) {
          if (other !== me) void time.later('message', () => other.heard(message));
        }
      },
      lock: (name, signal) => {
        const released = new Promise((resolve) => (signal.onabort = resolve));
        const granted = time.later('ask', () => {
          const turn = this.#lockQueues.get(name) ?? Promise.resolve();
          this.#lockQueues.set(
            name,
            turn.then(() => released),
          );
          return turn;
        });
        return granted.then(() => time.later('grant', () => undefined));
      },
      read: (name) => time.later('read', () => this.#counters.get(name) ?? 0),
      raise: (name, value) =>
        time.later('raise', () => {
          const highest = Math.max(this.#counters.get(name) ?? 0, value);
          this.#counters.set(name, highest);
          return highest;
        }),
    };
  }
}
