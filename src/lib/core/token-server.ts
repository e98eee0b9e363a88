import type { Observable } from 'rxjs';
import type { SessionRecord } from './session-record';
import type { Grant, Tokens } from './tokens';

/** The backend as the session sees it: without HTTP. */
export interface TokenServer {
  /** Tokens must not be stored, and may be absent altogether. */
  readonly usesCookies?: boolean;
  readonly renewsOnlyExpired?: boolean;
  readonly renewsOnlyLive?: boolean;
  login(credentials: unknown, path?: string): Observable<Grant>;
  /** Looks for a session that the server began. */
  discover?(): Observable<Grant>;
  /** Asks whose the cookies are, and changes nothing. */
  identify?(): Observable<Grant>;
  refresh(base: SessionRecord): Observable<Grant>;
  /** Told once the store has the record that the refresh of `base` led to. */
  saved?(base: SessionRecord): void;
  /** Emits for each answer, and completes. A backend without a logout completes at once. */
  logout(record: SessionRecord): Observable<unknown>;
  canRefresh(current: Tokens): boolean;
  isRejection(error: unknown): boolean;
  /** How long the server asked to be left alone, in milliseconds; 0 if it did not. */
  retryAfter(error: unknown): number;
  /** The error without anything that might hold a token. */
  redact(error: unknown): unknown;
}
