import { HttpErrorResponse } from '@angular/common/http';
import { AuthError } from 'ngx-jwt-session';

/** The body of an error answer. A proxy in between may send anything else. */
interface ErrorBody {
  msg?: unknown;
  fields?: Record<string, string>;
}

function bodyOf(error: unknown): ErrorBody {
  return (error instanceof HttpErrorResponse && error.error) || {};
}

/** The server's complaints about a form, by field name. */
export function fieldErrors(error: unknown): Record<string, string> {
  return bodyOf(error).fields ?? {};
}

/** True when the request failed because the session is over, which has its own toast. */
export function isSessionEnded(error: unknown): boolean {
  const cause = bodyOf(error);
  return cause instanceof AuthError && cause.code === 'session_ended';
}

/** True when the request failed for want of a network, which has its own notice. */
export function isOffline(error: unknown): boolean {
  return error instanceof HttpErrorResponse && error.status === 0 && !navigator.onLine;
}

/** A sentence for the user about a failed call. */
export function describeError(error: unknown): string {
  if (isSessionEnded(error)) return 'Your session has ended.';
  if (isOffline(error)) return 'That did not go through.';
  if (!(error instanceof HttpErrorResponse)) {
    return error instanceof Error ? error.message : 'Something went wrong.';
  }
  if (error.status === 0) return 'The server cannot be reached. Check your connection.';
  const { msg } = bodyOf(error);
  return typeof msg === 'string' ? msg : `The server answered with status ${error.status}.`;
}
