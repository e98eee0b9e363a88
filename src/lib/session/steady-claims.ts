import { fingerprint } from '../core/fingerprint';
import type { SessionRecord } from '../core/session-record';
import { claimsOf, type ClaimSet } from '../core/tokens';

const FREE_SLIDES = 3;
const WINDOW_MS = 10_000;

const lastingPart = (claims: ClaimSet | null) =>
  fingerprint({ ...claims, exp: 0, iat: 0, nbf: 0, jti: 0 });

/**
 * Reads the claims of each new record. Some servers put a new token on every answer, and whatever
 * reads the claims to make a request would then make them without end. So in such a burst, claims
 * that differ only in the token's own times and name are held back.
 */
export function steadyClaims(): (record: SessionRecord) => ClaimSet | null {
  let shown: SessionRecord | undefined;
  let burst = { since: 0, slides: 0 };

  return (record) => {
    const isSlide = record !== shown && record.login === shown?.login && record.rev === shown.rev;
    if (shown && isSlide && lastingPart(claimsOf(record)) === lastingPart(claimsOf(shown))) {
      const isNewBurst = Math.abs(record.receivedAt - burst.since) > WINDOW_MS;
      if (isNewBurst) burst = { since: record.receivedAt, slides: 0 };
      burst.slides++;
      if (burst.slides > FREE_SLIDES && !record.ended) return claimsOf(shown);
    }
    shown = record;
    return claimsOf(record);
  };
}
