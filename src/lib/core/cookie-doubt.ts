import { ignore, within } from './clock';
import type { Renewal } from './renewal';
import type { SessionOptions } from './session-options';
import type { SessionParts } from './session-parts';

/**
 * A login that was cut short may have replaced the cookies and not the record. If it left its note,
 * a refresh finds out whose they are. Never fails.
 */
export async function settleCookieDoubt(
  { notes, clock, timeoutMs }: SessionOptions,
  { state, turns }: SessionParts,
  renewal: Renewal,
): Promise<void> {
  const { login } = state.current();
  const isInDoubt = () => state.isLive(login) && notes.get('switch') === login;
  if (!isInDoubt()) return;

  // A login that is still running holds this lock, and may yet take its note back.
  const hold = new AbortController();
  await within(clock, timeoutMs, turns.lock(login, hold.signal)).catch(ignore);
  hold.abort();
  if (!isInDoubt()) return;

  renewal.distrust();
  await renewal.renew().done.then(() => notes.remove('switch'), ignore);
}
