import { within } from './clock';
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
  /** Makes the logout call again, if the browser may still hold the cookies of that login. */
  repeatUnconfirmed(): void;
  /** Where each tab has its own store: passes a login's end to or from duplicates that were away. */
  matchDuplicates(): Promise<unknown> | undefined;
}

/** A logout that names no login came before its page had read the store. */
const isEarlyLogout = ({ ended, login }: SessionRecord) => ended === 'logout' && !login;

export function createLogouts(
  { server, storage, tabs, notes, clock, tryTimeoutMs }: SessionOptions,
  { state, records, turns, cookieCalls, revocation }: SessionParts,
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
    const isNews = !record.ended || (server.usesCookies && !revocation.hasJustTold());
    if (!isNews && record.unconfirmed) return records.sync();
    // The answer to a call that is out will put cookies back, so the logout has to follow it too.
    const isOutrun = server.usesCookies && cookieCalls.isOut('refresh', 'discovery');
    const unconfirmed = isNews && (isOutrun || !!server.discover);
    if (isNews) awaitable(isOutrun ? revocation.logOut(record).then(repeat) : tell(record, end));
    const saved = records.commit(unconfirmed ? { ...end, unconfirmed } : end);
    void matchDuplicates();
    return saved;
  }

  function awaitable(call: Promise<unknown>) {
    calls.add(call);
    void call.then(() => calls.delete(call));
  }

  async function tell(record: SessionRecord, end: SessionRecord) {
    const confirmed = await revocation.logOut(record);
    // Where no session is looked for at the start, a logout that fails is not worth a further try.
    const isDone = server.discover ? confirmed : state.current().unconfirmed;
    if (isDone) await records.commit({ ...end, rev: 1 });
  }

  /** Logs out once more, unless a login comes first. A cookie login takes the same lock. */
  async function repeat() {
    const isNeedless = () => !state.current().unconfirmed || state.isClosed();
    const hold = new AbortController();
    try {
      await within(clock, tryTimeoutMs, turns.lock(state.current().login, hold.signal));
      await cookieCalls.quiet(isNeedless);
      await records.sync();
      const end = { ...state.current(), unconfirmed: undefined };
      if (!isNeedless()) await tell(end, end);
    } catch {
      // The lock is a frozen tab's. The next start tries again.
    } finally {
      hold.abort();
    }
  }

  function matchDuplicates() {
    const record = state.current();
    if (storage?.reach !== 'tab' || !record.login) return undefined;
    const name = `ended:${record.login}`;
    if (record.ended) return void tabs.raise(name, 1);
    return tabs
      .counters()
      .then((ends) => ends?.has(name) && records.commit(endOf(record, 'logout')));
  }

  /** The page that made this logout did not know the tokens, and may have gone since. */
  async function finishEarlyLogout(ended: SessionRecord) {
    await records.sync();
    if (state.current().ended) await revocation.logOut(ended);
  }

  return {
    matchDuplicates,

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
      const isTaken = state.merge(record, true);
      if (isTaken && isEarlyLogout(record) && !mine.ended) void finishEarlyLogout(mine);
      if (isTaken || record.ended) return;
      if (atStart && isEarlyLogout(mine)) void revocation.logOut(record);
      else if (!state.isLive(record.login)) revocation.dropped(record);
    },

    repeatUnconfirmed() {
      if (state.current().unconfirmed && !calls.size) awaitable(repeat());
    },
  };
}
