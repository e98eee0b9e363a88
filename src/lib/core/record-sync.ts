import type { TokenStorage } from './token-storage';
import type { SessionEvent } from './session-event';
import { ignore } from './clock';
import type { SessionOptions } from './session-options';
import { isNewer, NOBODY, parseRecord, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import { claimsOf } from './tokens';
import { createWatchdog } from './watchdog';

/**
 * Keeps this tab, the store and the other tabs on the newest record. Whoever meets an older one
 * answers with the newer, so a missed message or an overwritten save mends itself.
 */
export interface RecordSync {
  /** Resolves after the first read of the store. */
  readonly ready: Promise<void>;
  /** The `storage_degraded` that has been delivered and still holds, if any. */
  readonly troubles: readonly SessionEvent[];
  /** Reads the store, and saves if it is behind. Never fails, and never takes long. */
  sync(): Promise<unknown>;
  /** Tells the other tabs of this one's record. */
  announce(): void;
  /** Makes a record of this tab's own count, unless something newer is known or stored. */
  commit(record: SessionRecord): Promise<unknown>;
  stop(): void;
}

/** @param adopt takes a record from the store or from another tab */
export function createSync(
  { storage, tabs, clock, server, namespace: key }: SessionOptions,
  state: SessionState<unknown>,
  adopt: (record: SessionRecord) => unknown,
): RecordSync {
  /** The trouble last reported, so that a broken store is reported once and not on every call. */
  let trouble: string | undefined;
  /** The same once it has been delivered, for those who subscribe later. */
  const troubles: SessionEvent[] = [];
  const report = (reason: 'failed' | 'timeout' | 'damaged') => {
    if (trouble === reason) return;
    trouble = reason;
    const event = { type: 'storage_degraded', reason } as const;
    state.emit(event);
    void Promise.resolve().then(() => troubles.splice(0, 1, event));
  };
  const watch = createWatchdog(clock, report);

  const toStored = (record: SessionRecord): SessionRecord =>
    server.usesCookies && !record.ended
      ? {
          ...record,
          accessToken: undefined,
          refreshToken: undefined,
          claims: claimsOf(record) ?? undefined,
          needsToken: record.needsToken || !!record.accessToken,
        }
      : record;

  async function exchange(store: TokenStorage): Promise<void> {
    let written: SessionRecord | undefined;
    const change = (text: unknown) => {
      const stored = parseRecord(text);
      if (stored) adopt(stored);
      else if (text) report('damaged');
      const mine = state.current();
      if (!isNewer(toStored(mine), stored ?? NOBODY)) return undefined;
      written = mine;
      return JSON.stringify(toStored(mine));
    };
    try {
      if (store.update) await store.update(key, change);
      else {
        const text = change(await store.get(key));
        if (text) await store.set(key, text);
      }
    } catch (error) {
      // What is left there is a spent token or an ended login: a reload must not find it.
      if (written) await store.remove(key);
      throw error;
    }
    if (!written) return;
    trouble = undefined;
    troubles.pop();
    // A slow write may have landed on top of a later one.
    if (written !== state.current()) return exchange(store);
  }

  const sync = async () => storage && watch(exchange(storage));
  const announce = () => tabs.post(JSON.stringify(state.current()));

  function hear(message: unknown) {
    const theirs = parseRecord(message);
    const mine = state.current();
    // Where each tab has a store of its own, only duplicates of one login follow each other.
    if (!theirs || (storage?.reach === 'tab' && (!mine.login || theirs.login !== mine.login)))
      return;
    if (isNewer(mine, theirs)) announce();
    else if (adopt(theirs)) void sync();
  }

  const ready = sync().then(() => {
    state.merge(NOBODY, true);
    announce();
  });

  return {
    ready,
    troubles,
    sync,
    announce,
    commit(record) {
      if (state.merge(record, false)) announce();
      return sync();
    },
    stop: tabs.listen(
      (message) => void ready.then(() => hear(message)),
      () => void ready.then(sync).then(announce, ignore),
    ),
  };
}
