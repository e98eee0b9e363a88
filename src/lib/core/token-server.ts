import type { Observable } from 'rxjs';
import type { Tokens } from './tokens';

/** The backend as the session sees it: without HTTP. */
export interface TokenServer {
  /** Tokens must not be stored, and may be absent altogether. */
  readonly usesCookies?: boolean;
  readonly renewsOnlyExpired?: boolean;
  login(credentials: unknown): Observable<Tokens>;
  refresh(current: Tokens): Observable<Tokens>;
  logout(current: Tokens): Observable<unknown>;
  canRefresh(current: Tokens): boolean;
  isRejection(error: unknown): boolean;
  /** How long the server asked to be left alone, in milliseconds; 0 if it did not. */
  retryAfter(error: unknown): number;
  /** The error without anything that might hold a token. */
  redact(error: unknown): unknown;
}
