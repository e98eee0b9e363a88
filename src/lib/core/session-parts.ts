import type { CookieCalls } from './cookie-calls';
import type { RecordSync } from './record-sync';
import type { Revocation } from './revocation';
import type { SessionState } from './session-state';
import type { Turns } from './turns';

/** The lower parts of the core, which a refresh and a login both stand on. */
export interface SessionParts {
  readonly state: SessionState<unknown>;
  readonly records: RecordSync;
  readonly turns: Turns;
  readonly cookieCalls: CookieCalls;
  readonly revocation: Revocation;
}
