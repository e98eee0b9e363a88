import type { Scheduler } from 'fast-check';
import { setImmediate as microtasksDone } from 'node:timers/promises';
import type { Clock } from '../../src/lib/core/clock';

/**
 * Virtual time. Whatever is asynchronous in a browser goes through `later`, and fast-check picks
 * the order. Timers fire only when nothing else is due: a message is never seconds late.
 */
export class Timeline implements Clock {
  #elapsed = 0;
  #slept = 0;
  #seed = 1;
  /** How often all scheduled work has run out. */
  rests = 0;
  readonly #timers = new Set<{ at: number; callback: () => void }>();

  constructor(private readonly scheduler: Scheduler) {}

  now = () => 1_800_000_000_000 + this.#elapsed + this.#slept;
  random = () => (this.#seed = (this.#seed * 48_271) % 2_147_483_647) / 2_147_483_647;

  after(ms: number, callback: () => void) {
    const timer = { at: this.#elapsed + ms, callback };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  later<T>(label: string, work: () => T): Promise<T> {
    return this.scheduler.schedule(Promise.resolve(), label).then(work);
  }

  /** The date moves on, and timers do not. */
  sleep(ms: number) {
    this.#slept += ms;
  }

  microtasks = () => microtasksDone();

  async step(count: number) {
    await microtasksDone();
    for (let i = 0; i < count && this.scheduler.count(); i++) {
      // A few milliseconds, so that events in sequence also differ in their dates.
      this.sleep(3);
      await this.scheduler.waitNext(1);
      await microtasksDone();
    }
    this.sleep(3);
  }

  async drain() {
    await this.step(5000);
    if (this.scheduler.count()) throw new Error('the tabs never come to rest');
    this.rests++;
  }

  async advance(ms: number) {
    const until = this.#elapsed + ms;
    for (;;) {
      await this.drain();
      const [next] = [...this.#timers].sort((a, b) => a.at - b.at);
      if (!next || next.at > until) break;
      this.#timers.delete(next);
      this.#elapsed = Math.max(this.#elapsed, next.at);
      next.callback();
    }
    this.#elapsed = until;
  }

  get pendingTimers() {
    return this.#timers.size;
  }
}
