import type { SessionRecord } from './session-record';

/** This many calls may each cause a refresh that does not help, before unknown calls must wait. */
const FREE_DOUBTS = 3;
const FIRST_COOL_DOWN_MS = 5000;
const LONGEST_COOL_DOWN_MS = 300_000;
const CALLS_KEPT = 200;

/**
 * Keeps an endpoint that refuses every token from making the session rotate without end.
 *
 * A call that has caused a refresh is in doubt until the API accepts it. While it is, its refusals
 * count only for a token of some age, which triples each time. A real revocation is told apart by
 * the replay, which is accepted. A `call` is a text that is the same for a request and its repeats.
 */
export interface RefreshBudget {
  /** Whether this refusal of the current record may cause a refresh. If so, it is charged. */
  allows(call: string, refused: SessionRecord, now: number): boolean;
  /** The API has accepted a call. It is only named while something is in doubt. */
  accepted(call: () => string, isReplay: boolean): void;
}

export function createRefreshBudget(): RefreshBudget {
  /** The number of refreshes that each call has caused in vain; 0 for a call known to work. */
  const strikes = new Map<string, number>();
  /** The same for all calls that were new, because a URL may differ each time. */
  let newStrikes = 0;
  /**
   * The same again, but only an accepted replay clears it. Calls that differ in a header or a
   * stream have one name, and the one that works must not vouch for the other without end.
   */
  const unproven = new Map<string, number>();
  let charged: SessionRecord | undefined;

  function note(call: string, count: number) {
    strikes.delete(call);
    strikes.set(call, count);
    const [oldest] = strikes.keys();
    if (strikes.size > CALLS_KEPT) {
      strikes.delete(oldest as string);
      unproven.delete(oldest as string);
    }
  }

  return {
    allows(call, refused, now) {
      if (refused.login !== charged?.login) {
        strikes.clear();
        unproven.clear();
        newStrikes = 0;
      }
      const known = strikes.get(call);
      if (refused === charged) {
        note(call, known || 1);
        return true;
      }
      const excess = known ?? newStrikes - FREE_DOUBTS + 1;
      const coolDownMs = Math.min(FIRST_COOL_DOWN_MS * 3 ** (excess - 1), LONGEST_COOL_DOWN_MS);
      if (excess > 0 && Math.abs(now - refused.receivedAt) < coolDownMs) return false;
      if (known === undefined) newStrikes++;
      note(call, (known ?? 0) + 1);
      unproven.set(call, (unproven.get(call) ?? 0) + 1);
      charged = refused;
      return true;
    },

    accepted(name, isReplay) {
      if (!strikes.size) return;
      const call = name();
      if (isReplay) unproven.delete(call);
      else if ((unproven.get(call) ?? 0) >= FREE_DOUBTS) return;
      if (strikes.get(call)) newStrikes = 0;
      note(call, 0);
      const isInDoubt = newStrikes || unproven.size || [...strikes.values()].some(Boolean);
      if (!isInDoubt) strikes.clear();
    },
  };
}
