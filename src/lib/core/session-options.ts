import type { Clock } from './clock';
import type { Notes } from './notes';
import type { Tabs } from './tabs';
import type { TokenServer } from './token-server';
import type { TokenStorage } from './token-storage';

/** All that the state machine knows of the world outside it. */
export interface SessionOptions {
  readonly server: TokenServer;
  /** Absent when rendering on a server, where nobody is ever signed in. */
  readonly storage?: TokenStorage;
  readonly tabs: Tabs;
  readonly notes: Notes;
  readonly clock: Clock;
  readonly namespace: string;
  readonly timeoutMs: number;
  readonly tryTimeoutMs: number;
  readonly renewAheadMs?: number;
}
