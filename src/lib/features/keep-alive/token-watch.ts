import type { SessionRecord } from '../../core/session-record';
import type { TokenPlan } from './token-plan';

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;
/** Tabs' and workers' dates may differ by this much without anyone having set a clock. */
const DATE_SLACK_MS = 1000;

export interface WatchSeams {
  /** Ends the session if there is nothing to renew it with. */
  renew(): Promise<unknown>;
  warn(remainingMs: number): void;
}

/** Looks after one token until another takes its place. */
export interface TokenWatch {
  /** Does what is due. */
  check(): void;
  /** Notes that the user is there now, and does what is due. */
  userIsThere(): void;
  /** As `userIsThere`, and what made the last try fail may be over. */
  userIsBack(): void;
}

export function watchToken(
  { receivedAt, lifeMs = 0 }: SessionRecord,
  { renewAt, holdAt, latelyMs, warnAt, endAt }: TokenPlan,
  { renew, warn }: WatchSeams,
): TokenWatch {
  // The date counts time asleep, and the page's own time cannot be set.
  const ageByDate = () => Date.now() - receivedAt;
  const firstAge = guessFirstAge();
  const bornAt = performance.now() - firstAge;
  const ageByPage = () => performance.now() - bornAt;
  const age = () => Math.max(ageByDate(), ageByPage());
  // All times here are ages of the token.
  let seenAt = -Infinity;
  let pausedUntil = -Infinity;
  let pauseMs = FIRST_PAUSE_MS;
  let renewing = false;
  let warned = false;

  /** A token from the future is the trace of a clock set back. It is due, if that does no harm. */
  function guessFirstAge(): number {
    if (ageByDate() >= -DATE_SLACK_MS) return ageByDate();
    return renewAt < lifeMs && holdAt === Infinity ? renewAt : 0;
  }

  /** Sleep looks the same as a clock set forward, so the date alone signs nobody out. */
  const hasRunOut = () => firstAge < endAt && ageByPage() >= endAt;

  function isWanted(now: number): boolean {
    const isHeld = now >= holdAt && now < lifeMs;
    return now >= renewAt && !isHeld && now - seenAt <= latelyMs;
  }

  async function tryToRenew() {
    renewing = true;
    // The session reports a failure itself. After a success this watch is replaced.
    await renew().catch(() => undefined);
    renewing = false;
    pausedUntil = age() + pauseMs;
    pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS);
  }

  function check(now = age()) {
    const mayTry = !renewing && now >= pausedUntil;
    if (mayTry && (isWanted(now) || hasRunOut())) void tryToRenew();
    // A first try that is under way will probably make the warning needless.
    const isHopeful = renewing && pauseMs === FIRST_PAUSE_MS;
    if (now >= warnAt && !warned && !isHopeful) {
      warned = true;
      warn(Math.max(Math.round(lifeMs - now), 0));
    }
  }

  function userIsThere() {
    seenAt = age();
    check(seenAt);
  }

  return {
    check: () => check(),
    userIsThere,
    userIsBack() {
      pausedUntil = -Infinity;
      userIsThere();
    },
  };
}
