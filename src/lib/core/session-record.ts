import type { SessionEndReason } from './session-event';
import { decode, isTokenOrAbsent, type Tokens } from './tokens';

/**
 * The whole session as one immutable value: what is stored, and what tabs tell each other.
 * This is a stored format. A change needs a new `v` and a migration.
 */
export interface SessionRecord {
  readonly v: 1;
  /** Rises with every login and logout. The time of day, unless the clock was set back. */
  readonly order: number;
  /** A random name for one login. */
  readonly login: string;
  /** Rises with every refresh of that login. */
  readonly rev: number;
  /** When the access token arrived, by the local clock. */
  readonly receivedAt: number;
  /** An ended login stays on record, without tokens, so that a late save cannot revive it. */
  readonly ended?: SessionEndReason;
  readonly accessToken?: string;
  readonly refreshToken?: string;
  readonly lifeMs?: number;
  readonly claims?: object;
  /** The login uses access tokens, but this copy has none. */
  readonly needsToken?: boolean;
}

/** What a tab knows when nothing is stored. Older than every other record. */
export const NOBODY: SessionRecord = {
  v: 1,
  order: 0,
  login: '',
  rev: 0,
  receivedAt: 0,
  ended: 'logout',
};

const rank = (r: SessionRecord) => [
  r.order,
  r.login,
  !!r.ended,
  r.rev,
  r.receivedAt,
  !r.needsToken,
];

/**
 * The total order that lets tabs agree without a leader: everyone keeps the newest record they
 * have seen. It is also what makes a save conditional. A refresh's result carries the login and
 * revision that it began with, so it loses to a logout, a newer login and a later revision.
 */
export function isNewer(record: SessionRecord, than: SessionRecord): boolean {
  const other = rank(than);
  for (const [i, part] of rank(record).entries()) {
    if (part !== other[i]) return part > (other[i] as typeof part);
  }
  return false;
}

export const endOf = (
  { login, order }: Pick<SessionRecord, 'login' | 'order'>,
  ended: SessionEndReason,
): SessionRecord => ({ ...NOBODY, login, order, ended });

const YEAR_IN_SECONDS = 31_536_000;

/** `base` with new tokens. What an answer leaves out is kept, except the old token's life. */
export function withTokens(base: SessionRecord, tokens: Tokens, now: number): SessionRecord {
  const { exp, iat } = decode(tokens.accessToken) ?? {};
  const life = [Number(tokens.expiresIn), Number(exp) - Number(iat)].find(
    (seconds) => seconds >= 1 && seconds <= YEAR_IN_SECONDS,
  );
  return {
    v: 1,
    order: base.order,
    login: base.login,
    rev: base.rev,
    receivedAt: now,
    accessToken: tokens.accessToken || undefined,
    refreshToken: tokens.refreshToken || base.refreshToken,
    lifeMs: life && life * 1000,
    claims: tokens.claims ?? base.claims,
  };
}

/** Milliseconds until the access token expires; Infinity where the 401 has to decide. */
export const timeLeft = ({ receivedAt, lifeMs = Infinity }: SessionRecord, now: number): number =>
  receivedAt + lifeMs - now;

/** Whether the record has an access token that is alive, as far as anyone knows. */
export const isUsable = (record: SessionRecord, now: number): boolean =>
  !record.needsToken && timeLeft(record, now) > 0;

/** The record in a stored or received text; undefined if it is damaged or of another format. */
export function parseRecord(text: unknown): SessionRecord | undefined {
  try {
    const record = JSON.parse(text as string) as SessionRecord;
    return record.v === 1 &&
      typeof record.login === 'string' &&
      (record.login || record.ended) &&
      [record.order, record.rev, record.receivedAt, record.lifeMs ?? 0].every(Number.isFinite) &&
      [record.accessToken, record.refreshToken].every(isTokenOrAbsent)
      ? record
      : undefined;
  } catch {
    return undefined;
  }
}
