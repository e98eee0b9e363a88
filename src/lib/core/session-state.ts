import { distinctUntilChanged, filter, map, Subject, type Observable } from 'rxjs';
import { createLatest, type Latest } from './latest';
import type { SessionEvent } from './session-event';
import { isNewer, isSameUser, NOBODY, type SessionRecord } from './session-record';

/**
 * This tab's copy of the record, and everything that follows from a change of it. `Event` is what
 * the layers above report through the same stream.
 */
export interface SessionState<Event = SessionEvent> {
  /** Emits at once, and after every change. */
  readonly changes: Observable<void>;
  /** Null until the state is known. Emits only when the answer changes. */
  readonly authenticated: Observable<boolean | null>;
  readonly events: Observable<Event | SessionEvent>;
  /** Listeners run in a task of their own, so nothing they do happens in the middle of ours. */
  emit(event: Event | SessionEvent): void;
  /** Reports a store that is out of order once, and not on every call. Undefined: it works again. */
  reportStorage(reason: StorageTrouble['reason'] | undefined): void;
  /** The `storage_degraded` that has been delivered and still holds, if any. */
  storageTrouble(): StorageTrouble | undefined;
  /** False until `open()`. Until then, the current record is nobody's business, and no news. */
  known(): boolean;
  /** Says that it is now known who is signed in. */
  open(): void;
  current(): SessionRecord;
  /** The record that the app has been told of. It is the current one, except while a login is saved. */
  shown(): SessionRecord;
  /** Whether `login` is the one in force. */
  isLive(login: string): boolean;
  /** Emits whenever the condition holds: at once, or after a change. */
  when(condition: () => unknown): Observable<void>;
  /**
   * Takes the record if it is the newest so far, and says whether it was. With `quietly`, nobody is
   * told until `publish()` or the next change.
   */
  merge(next: SessionRecord, remote: boolean, quietly?: boolean): boolean;
  publish(): void;
  /** Overtakes a login that is under way. The result tells if this one is overtaken in turn. */
  overtake(now: number): () => boolean;
  /** Lets go of everyone who waits, when the app is destroyed. */
  close(): void;
  isClosed(): boolean;
}

type StorageTrouble = Extract<SessionEvent, { type: 'storage_degraded' }>;

export function createState<Event = SessionEvent>(): SessionState<Event> {
  let current = NOBODY;
  let shown = NOBODY;
  let known = false;
  let closed = false;
  /** The latest login or logout that this tab has begun, unless another tab's logout came later. */
  let latestAct: { at: number } | undefined;
  let trouble: StorageTrouble | undefined;
  let deliveredTrouble: StorageTrouble | undefined;
  /** The events of a change that nobody has been told of yet. */
  let untold: SessionEvent[] | undefined;
  const changes: Latest<void> = createLatest(undefined);
  const events = new Subject<Event | SessionEvent>();

  function emit(event: Event | SessionEvent) {
    void Promise.resolve().then(() => {
      if (event === trouble) deliveredTrouble = trouble;
      events.next(event);
    });
  }

  function tell() {
    untold?.forEach(emit);
    untold = undefined;
    shown = current;
    changes.set();
  }

  return {
    changes: changes.values,
    // Read at delivery, so that a listener who logs out leaves no later one with the old answer.
    authenticated: changes.values.pipe(
      map(() => (known ? !shown.ended : null)),
      distinctUntilChanged(),
    ),
    events,
    emit,
    storageTrouble: () => trouble && deliveredTrouble,
    known: () => known,
    current: () => current,
    shown: () => shown,
    isLive: (login) => !closed && !current.ended && current.login === login,
    isClosed: () => closed,
    when: (condition) => changes.values.pipe(filter(() => !!condition())),

    reportStorage(reason) {
      if (trouble?.reason === reason) return;
      trouble = reason && { type: 'storage_degraded', reason };
      deliveredTrouble = undefined;
      if (trouble) emit(trouble);
    },

    open() {
      if (known) return;
      known = true;
      changes.set();
    },

    publish() {
      if (untold) tell();
    },

    merge(next, remote, quietly) {
      if (!isNewer(next, current)) return false;
      untold = [...(untold ?? []), ...(known ? eventsBetween(current, next, remote) : [])];
      current = next;
      // A logout that is only heard of now, but was made before a login began, leaves it alone.
      const madeAt = next.receivedAt || next.order;
      const isRemoteLogout = known && remote && next.ended === 'logout';
      if (isRemoteLogout && latestAct && madeAt >= latestAct.at) latestAct = undefined;
      if (!quietly) tell();
      return true;
    },

    overtake(now) {
      const mine = { at: now };
      latestAct = mine;
      tell();
      return () => latestAct !== mine;
    },

    close() {
      closed = true;
      changes.set();
    },
  };
}

function eventsBetween(old: SessionRecord, next: SessionRecord, remote: boolean): SessionEvent[] {
  if (next.ended) return old.ended ? [] : [{ type: 'session_ended', reason: next.ended, remote }];
  if (next.login !== old.login) {
    const started: SessionEvent = { type: 'session_started', remote };
    return old.ended || isSameUser(old, next)
      ? [started]
      : [started, { type: 'user_changed', remote }];
  }
  const renewed = next.rev !== old.rev || next.receivedAt !== old.receivedAt;
  return renewed ? [{ type: remote ? 'refresh_adopted' : 'refresh_done' }] : [];
}
