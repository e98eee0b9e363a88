import type { HttpRequest } from '@angular/common/http';
import { map, takeUntil } from 'rxjs';
import { AuthError } from '../core/auth-error';
import { ignore } from '../core/clock';
import type { SessionCore } from '../core/session-core';
import { isSameUser, type SessionRecord } from '../core/session-record';
import type { SessionState } from '../core/session-state';
import { isSafe } from './request-owners';
import { fail, type Events } from './waiting';

// The browser adds cookies and takes new ones whoever a request was made for.

type Request = HttpRequest<unknown>;

/** Whether the cookies are those of a later login than this one. */
export const hasOthersCookies = (state: SessionState<unknown>, login: string): boolean =>
  !state.current().ended && state.current().login !== login;

/**
 * Undefined if the request can go at once. Every request waits for a login that replaces the
 * cookies, and one that changes something also until it is known whose they are.
 */
export function whenCookiesAreSettled(
  core: SessionCore,
  request: Request,
): Promise<unknown> | undefined {
  const switching = core.switching();
  if (!switching) return isSafe(request) ? undefined : core.cookieDoubt.settle();
  return switching.then(() => {
    const next = whenCookiesAreSettled(core, request);
    return next ?? core.cookieDoubt.settle()?.catch(ignore);
  });
}

/**
 * Aborts a request whose user has been replaced: its answer could put their cookie back, and a later
 * interceptor could send it again. Where the next page would discover that cookie, a logout aborts
 * reads too.
 */
export function untilCookiesChange(
  events: Events,
  request: Request,
  sent: SessionRecord,
  { options }: SessionCore,
  state: SessionState<unknown>,
): Events {
  if (sent.accessToken && isSafe(request)) return events;
  const endsAtLogout = !!options.server.discover && isSafe(request);
  const isStale = (now = state.current()) =>
    now.ended ? endsAtLogout && now.ended === 'logout' : !isSameUser(sent, now);
  const end = () => fail(request, new AuthError('session_ended'));
  return events.pipe(takeUntil(state.when(isStale).pipe(map(end))));
}
