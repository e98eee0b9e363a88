/** Why a session ended. Later releases may add reasons. */
export type SessionEndReason =
  /** `logout()` was called. */
  | 'logout'
  /** The backend rejected the refresh. */
  | 'refused'
  /** `endsSession` said so of an API error. */
  | 'ends_session'
  /** Nothing was left to renew the token with, or an unremembered login outlived its browser. */
  | 'expired'
  /** `withIdleTimeout` saw no activity. */
  | 'idle';

/** What the state machine reports. `remote` means that another tab was the cause. */
export type SessionEvent =
  | { type: 'session_started'; remote: boolean }
  /** Follows `session_started` when it replaced a live login that may be someone else's. */
  | { type: 'user_changed'; remote: boolean }
  | { type: 'session_ended'; reason: SessionEndReason; remote: boolean }
  /** The server did not confirm a logout call. `status` is 0 if no answer came. */
  | { type: 'logout_unconfirmed'; status: number }
  | { type: 'refresh_started' }
  /** Try number `attempt` follows in `delayMs`. */
  | { type: 'refresh_retried'; attempt: number; delayMs: number }
  | { type: 'refresh_done' }
  | { type: 'refresh_adopted' }
  /** The waiters got `refresh_unavailable`. The session is kept. */
  | { type: 'refresh_failed' }
  | { type: 'storage_degraded'; reason: 'failed' | 'timeout' | 'damaged' };
