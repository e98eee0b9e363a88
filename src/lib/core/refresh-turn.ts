import { takeUntil } from 'rxjs';
import { ignore, within } from './clock';
import type { RecordSync } from './record-sync';
import type { SessionOptions } from './session-options';
import { endOf, withTokens, type SessionRecord } from './session-record';
import type { SessionState } from './session-state';
import { checkTokens, type Tokens } from './tokens';
import { PATIENCE_MS } from './watchdog';

/** With no shared counter, the message to the other tabs gets this head start on the lock. */
const HEAD_START_MS = 250;

/** What a backend is shown of a record. */
export const tokensOf = ({ accessToken, refreshToken }: Tokens): Tokens => ({
  accessToken,
  refreshToken,
});

/**
 * One turn with the lock in hand: re-read, refresh, save. Throws if it is worth another try.
 *
 * @param from the record that needed renewing
 * @param settled whether that need has gone, through another tab's refresh or the login's end
 * @param calling told just before the backend is
 */
export async function takeTurn(
  { server, storage, tabs, clock, tryTimeoutMs }: SessionOptions,
  { current, when, isLive }: SessionState,
  { sync, announce, commit }: RecordSync,
  from: SessionRecord,
  settled: () => boolean,
  calling: () => void,
): Promise<unknown> {
  const { login } = from;
  const ownStore = storage?.reach === 'tab';

  // Holding the lock does not make the store up to date: localStorage lags, and a duplicated
  // sessionStorage never catches up. The counter tells, and the other tabs supply the record.
  const [latest = 0] = await Promise.all([tabs.raise(login, 0), sync()]);
  const caughtUp = () =>
    !isLive(login) || (current().rev >= latest && !(current().needsToken && current() !== from));
  if (!caughtUp()) {
    announce();
    await within(clock, PATIENCE_MS, when(caughtUp)).catch(sync);
  }
  if (settled()) return;

  const base = current();
  // Presenting a token that an absent duplicate has spent would get that tab signed out as well.
  // Under no login's name, this ending stays in this tab.
  if (ownStore && base.rev < latest) {
    return commit(endOf({ login: '', order: base.order + 1 }, 'expired'));
  }
  if (!server.canRefresh(tokensOf(base))) return commit(endOf(base, 'expired'));

  calling();
  let next: SessionRecord;
  try {
    const call = server.refresh(tokensOf(base)).pipe(takeUntil(when(() => !isLive(login))));
    const tokens = checkTokens(
      await within(clock, tryTimeoutMs, call),
      ({ accessToken }) => accessToken || server.usesCookies,
    );
    next = { ...withTokens(base, tokens, clock.now()), rev: base.rev + 1 };
  } catch (error) {
    if (!server.isRejection(error)) throw error;
    // Where no lock could be had, the token may have been refused because another tab renewed it.
    await sync();
    if (current().rev > base.rev) return;
    next = endOf(base, 'refused');
  }

  await commit(next);
  // A duplicate may go on with its copy of a refresh token that did not rotate.
  const outdates = !ownStore || next.refreshToken !== base.refreshToken;
  return (
    (await tabs.raise(login, outdates ? base.rev + 1 : 0)) ??
    within(clock, HEAD_START_MS, when(ignore)).catch(ignore)
  );
}
