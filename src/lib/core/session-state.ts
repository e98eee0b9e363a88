import { BehaviorSubject, distinctUntilChanged, filter, map, Subject } from 'rxjs';
import type { AuthEvent } from '../session/auth-event';
import { isNewer, NOBODY, type SessionRecord } from './session-record';
import { claimsOf } from './tokens';

export type SessionState = ReturnType<typeof createState>;

/** This tab's copy of the record, and everything that follows from a change of it. */
export function createState() {
  /** Undefined until storage is read. */
  let current: SessionRecord | undefined;
  let closed = false;
  /** Counts logouts and begun logins: each overtakes a login that is under way. */
  let turn = 0;
  const changes = new BehaviorSubject<void>(undefined);
  // Read at delivery, so that a listener who logs out leaves no later one with the old answer.
  const authenticated = changes.asObservable().pipe(
    map(() => (current ? !current.ended : null)),
    distinctUntilChanged(),
  );
  const events = new Subject<AuthEvent>();

  /** Listeners run in a task of their own, so nothing they do happens in the middle of ours. */
  const emit = (event: AuthEvent) => void Promise.resolve().then(() => events.next(event));

  function describe(previous: SessionRecord, next: SessionRecord, remote: boolean) {
    if (next.ended) {
      if (!previous.ended) emit({ type: 'session_ended', reason: next.ended, remote });
    } else if (next.login !== previous.login) {
      emit({ type: 'session_started', remote });
      const subject = claimsOf(next)?.['sub'];
      if (!previous.ended && (subject == null || subject !== claimsOf(previous)?.['sub'])) {
        emit({ type: 'user_changed', remote });
      }
    } else if (next.rev !== previous.rev || next.receivedAt !== previous.receivedAt) {
      emit({ type: remote ? 'refresh_adopted' : 'refresh_done' });
    }
  }

  return {
    changes,
    authenticated,
    events,
    emit,
    known: () => !!current,
    current: () => current ?? NOBODY,
    /** Whether `login` is the one in force. */
    isLive: (login: string) => !closed && !current?.ended && current?.login === login,
    /** Emits whenever the condition holds: at once, or after a change. */
    when: (condition: () => unknown) => changes.pipe(filter(() => !!condition())),

    /** Takes the record if it is the newest so far, and says whether it was. */
    merge(next: SessionRecord, remote: boolean): boolean {
      const previous = current;
      if (previous && !isNewer(next, previous)) return false;
      current = next;
      if (previous) describe(previous, next, remote);
      if (previous && remote && next.ended === 'logout') turn++;
      changes.next();
      return true;
    },

    /** Overtakes a login that is under way. The result tells if this one is overtaken in turn. */
    overtake() {
      const mine = ++turn;
      changes.next();
      return () => turn !== mine;
    },

    /** Lets go of everyone who waits, when the app is destroyed. */
    close() {
      closed = true;
      changes.next();
    },
  };
}
