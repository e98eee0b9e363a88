import { BehaviorSubject, distinctUntilChanged, filter, map, Subject, type Observable } from 'rxjs';
import type { SessionEvent } from './session-event';
import { isNewer, NOBODY, type SessionRecord } from './session-record';
import { claimsOf } from './tokens';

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
  /** False until storage is read. */
  known(): boolean;
  current(): SessionRecord;
  /** Whether `login` is the one in force. */
  isLive(login: string): boolean;
  /** Emits whenever the condition holds: at once, or after a change. */
  when(condition: () => unknown): Observable<void>;
  /** Takes the record if it is the newest so far, and says whether it was. */
  merge(next: SessionRecord, remote: boolean): boolean;
  /** Overtakes a login that is under way. The result tells if this one is overtaken in turn. */
  overtake(): () => boolean;
  /** Lets go of everyone who waits, when the app is destroyed. */
  close(): void;
}

export function createState<Event = SessionEvent>(): SessionState<Event> {
  let current: SessionRecord | undefined;
  let closed = false;
  /** Counts logouts and begun logins: each overtakes a login that is under way. */
  let turn = 0;
  const changes = new BehaviorSubject<void>(undefined);
  const events = new Subject<Event | SessionEvent>();

  function emit(event: Event | SessionEvent) {
    void Promise.resolve().then(() => events.next(event));
  }

  return {
    changes,
    // Read at delivery, so that a listener who logs out leaves no later one with the old answer.
    authenticated: changes.asObservable().pipe(
      map(() => (current ? !current.ended : null)),
      distinctUntilChanged(),
    ),
    events,
    emit,
    known: () => !!current,
    current: () => current ?? NOBODY,
    isLive: (login) => !closed && !current?.ended && current?.login === login,
    when: (condition) => changes.pipe(filter(() => !!condition())),

    merge(next, remote) {
      const previous = current;
      if (previous && !isNewer(next, previous)) return false;
      current = next;
      if (previous) eventsBetween(previous, next, remote).forEach(emit);
      if (previous && remote && next.ended === 'logout') turn++;
      changes.next();
      return true;
    },

    overtake() {
      turn++;
      const mine = turn;
      changes.next();
      return () => turn !== mine;
    },

    close() {
      closed = true;
      changes.next();
    },
  };
}

function eventsBetween(old: SessionRecord, next: SessionRecord, remote: boolean): SessionEvent[] {
  if (next.ended) return old.ended ? [] : [{ type: 'session_ended', reason: next.ended, remote }];
  if (next.login !== old.login) {
    const started: SessionEvent = { type: 'session_started', remote };
    const subject = claimsOf(next)?.['sub'];
    const sameUser = subject != null && subject === claimsOf(old)?.['sub'];
    return old.ended || sameUser ? [started] : [started, { type: 'user_changed', remote }];
  }
  const renewed = next.rev !== old.rev || next.receivedAt !== old.receivedAt;
  return renewed ? [{ type: remote ? 'refresh_adopted' : 'refresh_done' }] : [];
}
