import { AuthError } from 'ngx-jwt-session';

/** A login whose password was right, and that still needs a code. */
export interface Challenge {
  /** The server's name for it. */
  id: string;
  remember: boolean;
}

/** The challenge's name, if that is why `login()` rejected. */
export function challengeIn(error: unknown): string | undefined {
  if (!(error instanceof AuthError) || error.code !== 'challenge') return undefined;
  return (error.answer as { challenge: string }).challenge;
}
