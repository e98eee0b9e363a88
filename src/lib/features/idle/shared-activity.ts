/**
 * The time of the last activity in any tab. localStorage carries it across reloads; the channel
 * carries it between tabs where localStorage is blocked or full. Either may be missing.
 */
export function sharedActivity(key: string) {
  const attempt = <T>(action: () => T): T | undefined => {
    try {
      return action();
    } catch {
      return undefined;
    }
  };
  let heard = 0;
  const channel = attempt(() => new BroadcastChannel(key));
  channel?.addEventListener('message', ({ data }) => (heard = Number(data) || heard));

  return {
    /** 0 if none is on record. */
    last: () => Math.max(heard, Number(attempt(() => localStorage.getItem(key))) || 0),
    touch(now: number) {
      heard = now;
      attempt(() => localStorage.setItem(key, `${now}`));
      channel?.postMessage(now);
    },
    close: () => channel?.close(),
  };
}
