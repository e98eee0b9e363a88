import { ignore } from './clock';
import type { SessionOptions } from './session-options';
import { isLaterFormat, isNewer, NOBODY, parseRecord, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import type { TokenStorage } from './token-storage';
import { claimsOf } from './tokens';
import { createWatchdog } from './watchdog';

/**
 * Keeps this tab, the store and the other tabs on the newest record. Whoever meets an older one
 * answers with the newer, so a missed message or an overwritten save mends itself.
 */
export interface RecordSync {
  /** Resolves after the first read of the store. */
  readonly ready: Promise<unknown>;
  /** Reads the store, and saves if it is behind. True if it is now up to date. Never takes long. */
  sync(): Promise<boolean>;
  /** Takes the text of another tab's record. */
  hear(message: unknown): void;
  /** Tells the other tabs of this one's record. */
  announce(): void;
  /**
   * Makes a record of this tab's own count, unless something newer is known or stored. With
   * `savedFirst`, the app hears of it only after the save, because it may leave the page at that.
   */
  commit(record: SessionRecord, savedFirst?: boolean): Promise<boolean>;
  /** The save of a refresh's or an update's tokens, while one is under way. */
  saving(): Promise<unknown> | undefined;
  /** Whether a later release has taken the store over. Its record is never touched. */
  isSuperseded(): boolean;
  stop(): void;
}

export interface RecordListener {
  /** Takes a record from the store or another tab. `atStart`: it is the first that was stored. */
  found(record: SessionRecord, atStart: boolean): void;
  /** This tab is back from the background, or online again, and has caught up. */
  woken(): void;
}

export function createSync(
  { storage, tabs, notes, clock, server, namespace: key }: SessionOptions,
  state: SessionState<unknown>,
  listener: RecordListener,
): RecordSync {
  const watch = createWatchdog(clock, state.reportStorage);
  let atStart = true;
  let superseded = false;
  let saving: Promise<boolean> | undefined;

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

  function takeNote(note = notes.get('ended')) {
    const noted = parseRecord(note);
    if (noted) listener.found(noted, false);
  }

  /** Takes in what is stored or noted, and says whether the store is behind. */
  function takeIn(text: unknown, earlierNote: string | undefined): boolean {
    // Another tab may have saved the end and removed its note since the store was read.
    takeNote(earlierNote);
    takeNote();
    const stored = parseRecord(text);
    superseded = isLaterFormat(text);
    if (stored) listener.found(stored, atStart);
    else if (text) state.reportStorage('damaged');
    atStart = false;
    return !superseded && isNewer(toStored(state.current()), stored ?? NOBODY);
  }

  /** @param hasNews a write is likely, so a store with transactions is not read beforehand */
  async function exchange(
    store: TokenStorage,
    hasNews: boolean,
    lastTry: boolean,
  ): Promise<boolean> {
    const note = notes.get('ended');
    let written: SessionRecord | undefined;
    const change = (text: unknown) => {
      written = takeIn(text, note) ? state.current() : undefined;
      return written && JSON.stringify(toStored(written));
    };
    try {
      if (!store.update) {
        const text = change(await store.get(key));
        if (text) await store.set(key, text);
      } else if (hasNews || takeIn(await store.get(key), note)) {
        await store.update(key, change);
      }
    } catch (error) {
      if (!lastTry) return exchange(store, hasNews, true);
      // What is left there is a spent token or an ended login: a reload must not find it.
      if (written) await store.remove(key);
      throw error;
    }
    if (written) {
      state.reportStorage(undefined);
      // A slow write may have landed on top of a later one.
      if (written !== state.current()) return exchange(store, true, false);
    }
    return !superseded;
  }

  async function sync(hasNews = false) {
    const note = notes.get('ended');
    const upToDate = !!storage && !!(await watch(exchange(storage, hasNews, false)));
    // Without transactions, a slow write may still land on top of the end, so there the note stays.
    const isSafe = upToDate && !!storage.update;
    if (isSafe && note && note === notes.get('ended')) notes.remove('ended');
    return upToDate;
  }

  const announce = () => tabs.post(JSON.stringify(state.current()));

  function compareWith(message: unknown) {
    const theirs = parseRecord(message);
    const mine = state.current();
    if (!theirs) return;
    // Where each tab has a store of its own, only duplicates of one login follow each other.
    if (storage?.reach === 'tab' && (!mine.login || theirs.login !== mine.login)) return;
    listener.found(theirs, false);
    if (state.current() !== mine) void sync();
    else if (isNewer(mine, theirs)) announce();
  }

  async function wake() {
    await ready;
    await sync();
    announce();
    listener.woken();
  }

  const ready = sync().then(() => {
    // The store may be out of order, which is when the note matters most.
    takeNote();
    announce();
  });
  const hear = (message: unknown) => void ready.then(() => compareWith(message));

  return {
    ready,
    hear,
    sync: () => sync(),
    announce,
    commit(record, savedFirst) {
      // Before anyone hears of the end, because a listener may leave the page.
      if (record.ended && isNewer(record, state.current()))
        notes.set('ended', JSON.stringify(record));
      const isRenewal = state.isLive(record.login) && record.rev > state.current().rev;
      if (state.merge(record, false, savedFirst)) announce();
      const save = sync(true).finally(() => {
        if (saving === save) saving = undefined;
        if (savedFirst) state.publish();
      });
      if (isRenewal) saving = save;
      return save;
    },
    saving: () => saving,
    isSuperseded: () => superseded,
    stop: tabs.listen(hear, () => void wake().catch(ignore)),
  };
}
