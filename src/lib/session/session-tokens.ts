import { InjectionToken } from '@angular/core';
import type { SessionCore } from '../core/session-core';
import type { SessionState } from '../core/session-state';
import type { AuthEvent } from './auth-event';

export const SESSION_STATE = /* @__PURE__ */ new InjectionToken<SessionState<AuthEvent>>(
  'provideAuth()',
);

export const SESSION_CORE = /* @__PURE__ */ new InjectionToken<SessionCore>('provideAuth()');
