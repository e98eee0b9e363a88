import type { SessionEndReason } from './session-event';
import type { SessionOptions } from './session-options';
import type { SessionParts } from './session-parts';
import { endOf, endsWithBrowser, orderAfter, type SessionRecord } from './session-record';

/** How a login ends from this side, and what that means for the records that turn up later. */
export interface Logouts {
  /** Takes effect at once. Resolves when that is saved, and if asked, when the server has answered. */
  logout(reason: SessionEndReason, waitForServer?: boolean): Promise<void>;
  /** Takes a record from the store or from another tab, unless its login is over. */
  found(record: SessionRecord, atStart: boolean): void;
  /** Makes the logout call again, if the server's session would else be found at the next start. */
  repeatUnconfirmed(): void;
}

export function createLogouts(
  { server, notes, clock }: SessionOptions,
  { state, records, revocation }: Pick<SessionParts, 'state' | 'records' | 'revocation'>,
): Logouts {
  let storeIsRead = false;
  /** `logout()` came before the first read, so it also applies to whatever that read finds. */
  let leftEarly = false;
  /** The logout calls that are out. */
  const calls = new Set<Promise<unknown>>();

  const ready = records.ready.then(() => {
    storeIsRead = true;
    leftEarly = false;
  });

  function leave(record: SessionRecord, reason: SessionEndReason) {
    if (!record.ended) leftEarly = false;
    const order = Math.max(orderAfter(state.current(), clock.now()), record.order + 1);
    const end = { ...endOf({ login: record.login, order }, reason), receivedAt: clock.now() };
    // Cookies may be there without a record, from a login that this logout overtakes.
    if (!record.ended || server.usesCookies) tellServer(record, end);
    return records.commit(server.discover ? { ...end, unconfirmed: true } : end);
  }

  function tellServer(record: SessionRecord, end: SessionRecord) {
    const call = revocation.logOut(record).then(async (confirmed) => {
      if (confirmed && server.discover) await records.commit({ ...end, rev: 1 });
      calls.delete(call);
    });
    calls.add(call);
  }

  return {
    async logout(reason, waitForServer) {
      state.overtake(clock.now());
      leftEarly = !storeIsRead;
      const saved = leave(state.current(), reason);
      state.open();
      await Promise.all([saved, ready]);
      if (waitForServer) await Promise.all(calls);
    },

    found(record, atStart) {
      const mine = state.current();
      const isOutlived = atStart && endsWithBrowser(record) && !notes.isMarkedVisit();
      if (!record.ended && (leftEarly || isOutlived) && !state.isLive(record.login)) {
        if (leftEarly || mine.ended) void leave(record, leftEarly ? 'logout' : 'expired');
        return;
      }
      if (state.merge(record, true) || record.ended) return;
      // A logout that names no login came before its page had read the store.
      if (atStart && mine.ended === 'logout' && !mine.login) void revocation.logOut(record);
      else if (!state.isLive(record.login)) revocation.dropped(record);
    },

    repeatUnconfirmed() {
      const { unconfirmed, ...end } = state.current();
      if (unconfirmed && !calls.size) tellServer(end, end);
    },
  };
}
