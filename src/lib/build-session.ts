import { isPlatformServer } from '@angular/common';
import { HttpHandler } from '@angular/common/http';
import { DestroyRef, inject, Injector, PLATFORM_ID } from '@angular/core';
import type { AuthConfig } from './auth-config';
import { checkConfig } from './check-config';
import { systemClock as clock } from './core/clock';
import { noNotes } from './core/notes';
import { createSession } from './core/session-core';
import { noOtherTabs } from './core/tabs';
import { createOwnCalls, type LastHop } from './http/own-calls';
import { tokenHeader } from './http/request-rules';
import { createTokenServer, REFRESH_CARRIER } from './http/token-server';
import { withoutEndSlash } from './http/url-scope';
import { adoptEarlyLogout, hearEarlyLogouts } from './session/early-logout';
import { SESSION_STATE, type Configured } from './session/session-tokens';
import { indexedDbStorage } from './storage/indexed-db-storage';
import { browserNotes } from './tabs/browser-notes';
import { browserTabs } from './tabs/browser-tabs';

declare const ngDevMode: unknown;

/** Gives the state machine its server, store and tabs. Runs in an injection context. */
export function buildSession(config: AuthConfig): Configured {
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    checkConfig(config, !!inject(HttpHandler, { optional: true }));
  }
  const { namespace = 'ngx-jwt-session', timeoutMs = 30_000, renewAheadMs } = config;
  const { tryTimeoutMs = timeoutMs / 2 } = config;
  const destroyRef = inject(DestroyRef);

  const isServer = isPlatformServer(inject(PLATFORM_ID));
  const storage = isServer ? undefined : (config.storage ?? indexedDbStorage());
  const outlastsPage = !!storage && storage.reach !== 'page';
  const tabs = outlastsPage ? browserTabs(namespace, clock) : noOtherTabs();
  const isShared = outlastsPage && storage.reach !== 'tab';
  const ownNotes = outlastsPage ? browserNotes(namespace, isShared) : undefined;
  const notes = ownNotes ?? noNotes;
  if (storage) adoptEarlyLogout(notes, storage.reach);
  const world = { storage, tabs, notes, clock, namespace, timeoutMs, tryTimeoutMs, renewAheadMs };

  const calls = createOwnCalls(inject(Injector));
  const settings = {
    apiUrl: withoutEndSlash([config.apiUrl].flat()[0] as string),
    tokenHeader: tokenHeader(config),
  };
  const serverVia = (hop?: LastHop) => createTokenServer(config.backend, calls, settings, hop);
  const server = inject(REFRESH_CARRIER, { optional: true })?.(serverVia, world) ?? serverVia();

  const core = createSession({ ...world, server }, inject(SESSION_STATE));
  if (isShared) destroyRef.onDestroy(hearEarlyLogouts(core.hear));
  destroyRef.onDestroy(() => {
    core.close();
    ownNotes?.close();
  });
  return { config, core };
}
