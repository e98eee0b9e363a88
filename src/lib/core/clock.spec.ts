import { Subject } from 'rxjs';
import { codeOf, settle } from '../session.fixture';
import { within } from './clock';

/** A page whose timers run only when it is awake, overdue ones first. */
function freezablePage() {
  let now = 0;
  const timers = new Set<{ at: number; callback: () => void }>();
  const runDue = () => {
    for (const timer of [...timers].filter(({ at }) => at <= now)) {
      if (timers.delete(timer)) timer.callback();
    }
  };
  return {
    now: () => now,
    random: () => 0,
    after(ms: number, callback: () => void) {
      const timer = { at: now + ms, callback };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
    run(ms: number) {
      for (const end = now + ms; now < end; runDue()) now += 100;
    },
    freeze(ms: number) {
      now += ms;
      runDue();
    },
  };
}

describe('promise 3, a time limit:', () => {
  for (const awakeMs of [0, 13_900, 14_900]) {
    it(`lets a page that froze after ${awakeMs} ms read the answer that came meanwhile`, async () => {
      const page = freezablePage();
      const answer = new Subject<string>();
      const result = within(page, 15_000, answer);
      page.run(awakeMs);
      page.freeze(600_000);
      await settle();
      answer.next('tokens');
      expect(await result).toBe('tokens');
    });
  }

  it('still ends soon after the thaw if nothing came', async () => {
    const page = freezablePage();
    const result = codeOf(within(page, 15_000, new Subject()));
    page.freeze(600_000);
    page.run(1000);
    expect(await result).toBe('timeout');
  });
});
