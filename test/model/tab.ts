import { createSession, type SessionCore } from '../../src/lib/core/session-core';
import type { SessionOptions } from '../../src/lib/core/session-options';
import { createState, type SessionState } from '../../src/lib/core/session-state';
import type { TokenServer } from '../../src/lib/core/token-server';
import type { Gate } from '../../src/lib/http/gate';
import { createOwners } from '../../src/lib/http/request-owners';
import { createRules } from '../../src/lib/http/request-rules';
import type { AuthEvent } from '../../src/lib/session/auth-event';
import type { Browser } from './browser';
import type { Page } from './page';
import { userOf } from './strict-server';

Object.defineProperties(globalThis, {
  document: { value: { baseURI: 'https://app.test/' } },
  navigator: { value: { onLine: true } },
});

/** The real session core and interceptor on a simulated page. */
export class Tab {
  readonly state: SessionState<AuthEvent> = createState();
  readonly core: SessionCore;
  readonly gate: Gate;

  constructor(
    readonly page: Page,
    browser: Browser,
    serverIn: (world: Omit<SessionOptions, 'server'>, state: Tab['state']) => TokenServer,
  ) {
    const world = {
      storage: browser.storage(page),
      tabs: browser.tabs(page),
      notes: browser.notes(),
      clock: page,
      namespace: 'model',
      timeoutMs: 30_000,
      tryTimeoutMs: 15_000,
    };
    this.core = createSession({ ...world, server: serverIn(world, this.state) }, this.state);
    const config = { apiUrl: '/api', backend: {} as never };
    const rules = createRules({ config, core: this.core }, (error) => {
      throw error;
    });
    this.gate = {
      state: this.state,
      setup: undefined!,
      owners: createOwners(this.state),
      rules: () => rules,
      isWired: true,
    };
  }

  /** Who the page shows as signed in. */
  get user() {
    return this.state.known() ? userOf(this.state.shown().accessToken) : undefined;
  }
}
