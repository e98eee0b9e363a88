import type { Courier } from './errand';
import { spentToken, type Leftovers } from './protocol';
import { createSteps } from './steps';

/** Answers a backend's calls from what the worker had kept, so that it reads the tokens in them. */
export function replay({ presented, answers }: Leftovers): Courier {
  const steps = createSteps(spentToken(presented));
  const unread = new Map(answers);
  return async (call) => {
    const step = steps.take(call);
    if (step === undefined) return undefined;
    const answer = unread.get(step);
    if (unread.delete(step)) return answer;
    if (unread.size || steps.showsToken(call)) throw new Error('The login has ended.');
    return undefined;
  };
}
