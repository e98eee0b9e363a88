import {
  DestroyRef,
  inject,
  NgZone,
  provideEnvironmentInitializer,
  type EnvironmentProviders,
} from '@angular/core';
import { fromEvent, interval, map, merge, startWith, Subscription } from 'rxjs';
import type { AuthFeature } from '../../auth-config';
import { AuthError } from '../../core/auth-error';
import type { AuthEvent } from '../../session/auth-event';
import { SESSION_CORE } from '../../core/session-core';
import { sharedActivity } from './shared-activity';

export interface IdleOptions {
  /** The session ends after this long without activity in any tab. */
  idleMs: number;
  /** `idle_warning` comes this long before the end. Default: a minute, or half of `idleMs`. */
  warningMs?: number;
}

const ACTIVITY = ['pointerdown', 'pointermove', 'keydown', 'wheel', 'touchstart'];

/**
 * Logs out a user who has left. Time asleep, and time with every tab closed, counts.
 *
 * @example
 * ```ts
 * provideAuth(config, withIdleTimeout({ idleMs: 15 * 60_000 }));
 * ```
 */
export function withIdleTimeout(options: IdleOptions): AuthFeature {
  const { idleMs, warningMs = Math.min(60_000, idleMs / 2) } = options;
  if (!(Number.isFinite(idleMs) && warningMs > 0 && warningMs < idleMs)) {
    throw new AuthError(
      'invalid_config',
      'withIdleTimeout needs milliseconds with 0 < warningMs < idleMs, such as { idleMs: 900_000 }.',
    );
  }
  return { providers: [watchIdleness(idleMs, warningMs)] };
}

function watchIdleness(idleMs: number, warningMs: number): EnvironmentProviders {
  return provideEnvironmentInitializer(() => {
    const { state, options, logout } = inject(SESSION_CORE);
    if (!options.storage) return;
    const zone = inject(NgZone);
    const tickMs = Math.min(1000, warningMs / 4);
    const emit = (event: AuthEvent) => zone.run(() => state.emit(event));
    let warned = false;

    function check(active: boolean) {
      const now = Date.now();
      // A login is activity too, and a stamp from the future is the trace of a clock set back.
      const stamp = activity.last();
      const { order, receivedAt, rev, ended } = state.current();
      if (ended) return;
      // `order` is the time of the login, unless an earlier record had a later one.
      const loggedInAt = rev ? order : Math.min(order, receivedAt);
      const unknown = !stamp || stamp > now;
      const last = unknown ? now : Math.max(stamp, loggedInAt > now ? 0 : loggedInAt);
      // Time is checked first: the touch that wakes a computer comes too late to save the session.
      const counts = active && last + idleMs > now;
      if (unknown || (counts && (warned || now - stamp >= tickMs))) activity.touch(now);
      const remainingMs = counts ? idleMs : Math.max(last + idleMs - now, 0);
      if (warned !== remainingMs <= warningMs) {
        warned = !warned;
        emit(warned ? { type: 'idle_warning', remainingMs } : { type: 'idle_reset' });
      }
      if (!remainingMs) void zone.run(() => logout('idle'));
    }

    const activity = zone.runOutsideAngular(() => sharedActivity(`${options.namespace}:activity`));
    const inputs = ACTIVITY.map((name) =>
      fromEvent(document, name, { capture: true, passive: true }).pipe(map(() => true)),
    );
    // Opening a page counts as activity.
    const watch = merge(...inputs, interval(tickMs).pipe(map(() => false))).pipe(startWith(true));

    let watching = Subscription.EMPTY;
    const subscription = state.authenticated.subscribe((signedIn) => {
      watching.unsubscribe();
      warned = false;
      // Outside the zone, or the interval would keep the app from ever being stable.
      if (signedIn) watching = zone.runOutsideAngular(() => watch.subscribe(check));
      // The first check may have ended the session already.
      if (state.current().ended) watching.unsubscribe();
    });
    inject(DestroyRef).onDestroy(() => {
      subscription.unsubscribe();
      watching.unsubscribe();
      activity.close();
    });
  });
}
