import { ignore, type Clock } from '../core/clock';
import type { Tabs } from '../core/tabs';
import { createWatchdog } from '../core/watchdog';
import { readInDatabase, updateInDatabase } from '../storage/indexed-db-storage';
import { databaseLock, webLock } from './tab-lock';

/** Enough for the logins that can be alive at once, with one in each tab. */
const COUNTERS_KEPT = 100;
const WAKING = ['pageshow', 'visibilitychange', 'online'];

const asCounters = (stored: unknown) =>
  new Map<string, number>(stored instanceof Map ? stored : []);

export function browserTabs(namespace: string, clock: Clock): Tabs {
  const watch = createWatchdog(clock);
  const countersKey = `${namespace}:revisions`;
  const counters = () => watch(readInDatabase(countersKey).then(asCounters));
  let channel: BroadcastChannel | undefined;

  return {
    post: (message) => channel?.postMessage(message),

    listen(heard, woken) {
      const wake = ({ type }: Event) => {
        if (type !== 'visibilitychange' || !document.hidden) woken();
      };
      try {
        channel = new BroadcastChannel(namespace);
        channel.addEventListener('message', (event) => heard(event.data));
      } catch {
        // Blocked along with storage. Tabs then catch up when they are shown.
      }
      for (const type of WAKING) addEventListener(type, wake);
      return () => {
        channel?.close();
        channel = undefined;
        for (const type of WAKING) removeEventListener(type, wake);
      };
    },

    async lock(login, signal) {
      const name = `${namespace}:lock:${login}`;
      const released = new Promise((resolve) => signal.addEventListener('abort', resolve));
      if (navigator.locks) return webLock(name, signal, released).catch(ignore);
      // A hanging IndexedDB would look like a lock that is held for ever, so ask it first.
      if (!(await counters())) return;
      return databaseLock(name, signal, released).catch(ignore);
    },

    counters,

    async raise(name, value) {
      const raising = updateInDatabase(countersKey, (stored) => {
        const known = asCounters(stored);
        if (value <= (known.get(name) ?? 0)) return undefined;
        return new Map([...known.set(name, value)].slice(-COUNTERS_KEPT));
      });
      return !!(await watch(raising.then(() => true)));
    },
  };
}
