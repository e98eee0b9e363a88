import { inject, makeStateKey, TransferState } from '@angular/core';
import { ignore } from '../core/clock';
import { isObject } from '../core/tokens';
import { GATE } from './gate';

/**
 * A server renders as a guest, and Angular hands its answers to the browser's first requests. The
 * app's start therefore waits for the store: a guest's requests then meet that cache at once, and a
 * user's API answers are taken out of it, because `httpResource` reads it before any interceptor.
 */
export function prepareHydration(): Promise<void> | undefined {
  const transferred = inject(TransferState);
  const { state, setup, rules } = inject(GATE);
  if (transferred.isEmpty) return undefined;

  function dropGuestAnswers() {
    const entries = Object.entries(JSON.parse(transferred.toJson()) as Record<string, unknown>);
    for (const [key, entry] of entries) {
      // `u` is where Angular keeps a cached answer's URL.
      const url = isObject(entry) && entry['u'];
      if (typeof url === 'string' && rules()?.inScope(url)) transferred.remove(makeStateKey(key));
    }
  }

  state.authenticated.subscribe((isSignedIn) => isSignedIn && dropGuestAnswers());
  return setup.known().catch(ignore);
}
