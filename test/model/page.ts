import { Observable } from 'rxjs';
import type { Clock } from '../../src/lib/core/clock';
import type { Timeline } from './timeline';

/**
 * One page's view of time. A frozen page is told nothing until it thaws, and then runs its overdue
 * timers first, as browsers do. A page that has vanished is never told anything again.
 */
export class Page implements Clock {
  state: 'awake' | 'frozen' | 'gone' = 'awake';
  /** Whether the writes that the page had begun are lost with it. */
  losesWrites = false;
  readonly #overdue = new Set<() => void>();
  readonly #arrived: (() => void)[] = [];
  readonly #atEnd = new Set<() => void>();

  constructor(private readonly time: Timeline) {}

  now = () => this.time.now();
  random = () => this.time.random();

  after(ms: number, callback: () => void) {
    const fire = () => callback();
    const cancel = this.time.after(ms, () => {
      if (this.state === 'awake') fire();
      else this.#overdue.add(fire);
    });
    return () => {
      cancel();
      this.#overdue.delete(fire);
    };
  }

  deliver(task: () => void) {
    if (this.state === 'awake') task();
    else this.#arrived.push(task);
  }

  /** Work that the browser does for the page, at some later step. */
  later<T>(label: string, work: () => T): Promise<Awaited<T>> {
    return new Promise((resolve, reject) => {
      this.time
        .later(label, () => (this.losesWrites ? undefined! : work()))
        .then(
          (result) => this.deliver(() => resolve(result as Awaited<T>)),
          (error) => this.deliver(() => reject(error)),
        );
    });
  }

  /** A call to the server as this page sees it. `dropped`: it was given up with its answer there. */
  call<T>(source: Observable<T>, dropped?: () => void) {
    return new Observable<T>((subscriber) => {
      let unread = false;
      const pass = (task: () => void) => {
        unread = true;
        this.deliver(() => {
          unread = false;
          task();
        });
      };
      const subscription = source.subscribe({
        next: (value) => pass(() => subscriber.next(value)),
        error: (error) => pass(() => subscriber.error(error)),
        complete: () => pass(() => subscriber.complete()),
      });
      subscription.add(this.onVanish(() => subscription.unsubscribe()));
      return () => {
        if (unread) dropped?.();
        subscription.unsubscribe();
      };
    });
  }

  onVanish(callback: () => void) {
    this.#atEnd.add(callback);
    return () => void this.#atEnd.delete(callback);
  }

  freeze() {
    if (this.state === 'awake') this.state = 'frozen';
  }

  async thaw() {
    if (this.state !== 'frozen') return;
    this.state = 'awake';
    for (const fire of this.#overdue) {
      this.#overdue.delete(fire);
      fire();
      await this.time.microtasks();
    }
    for (const task of this.#arrived.splice(0)) task();
    await this.time.microtasks();
  }

  vanish(losesWrites: boolean) {
    this.state = 'gone';
    this.losesWrites = losesWrites;
    for (const callback of [...this.#atEnd]) callback();
  }
}
