declare const ngDevMode: unknown;

/** What went wrong. The codes are stable; the messages are not. */
export type AuthErrorCode =
  /** The login that the call belonged to is over, or was overtaken by another. */
  | 'session_ended'
  /** The refresh could not be completed. The session is kept. */
  | 'refresh_unavailable'
  /** The backend refused inside a 200 answer, so there is no HTTP error to pass on. */
  | 'login_refused'
  /** The backend's answer, or the argument of `start()`, held no usable token. */
  | 'invalid_tokens'
  /** `provideAuth` or one of its features is set up wrongly. */
  | 'invalid_config'
  /** The backend, the store or another tab did not answer in time. */
  | 'timeout';

/** The one error class of the library. It never holds a token or a password. */
export class AuthError extends Error {
  override readonly name = 'AuthError';

  constructor(
    readonly code: AuthErrorCode,
    message?: string,
    options?: { cause?: unknown },
  ) {
    super(
      message ?? (typeof ngDevMode === 'undefined' || ngDevMode ? explain(code) : code),
      options,
    );
  }
}

function explain(code: AuthErrorCode): string {
  const texts: Partial<Record<AuthErrorCode, string>> = {
    session_ended: 'The login that this call belonged to is over.',
    refresh_unavailable: 'The token could not be renewed just now. The session is kept.',
    timeout: 'No answer came in time.',
  };
  return texts[code] ?? code;
}
