import { updateInDatabase } from '../storage/indexed-db-storage';
import { ignore, type Clock } from '../core/clock';
import { databaseLock, webLock } from './tab-lock';
import type { Tabs } from '../core/tabs';
import { createWatchdog } from '../core/watchdog';

/** Enough for the logins that can be alive at once, with one in each tab. */
const COUNTERS_KEPT = 100;

export function browserTabs(namespace: string, clock: Clock): Tabs {
  const watch = createWatchdog(clock);
  let channel: BroadcastChannel | undefined;

  const key = `${namespace}:revisions`;

  async function read(name: string): Promise<number> {
    const stored = await updateInDatabase<unknown>(key, () => undefined);
    return (stored instanceof Map && stored.get(name)) || 0;
  }

  async function raise(name: string, value: number) {
    let highest = value;
    await updateInDatabase<Map<string, number>>(key, (stored) => {
      const counters = new Map(stored instanceof Map ? stored : []);
      const known = counters.get(name) ?? 0;
      highest = Math.max(known, value);
      return value > known
        ? new Map([...counters.set(name, value)].slice(-COUNTERS_KEPT))
        : undefined;
    });
    return highest;
  }

  return {
    post: (message) => channel?.postMessage(message),

    listen(heard, woken) {
      const wake = () => {
        if (!document.hidden) woken();
      };
      try {
        channel = new BroadcastChannel(namespace);
        channel.addEventListener('message', (event) => heard(event.data));
      } catch {
        // Blocked along with storage. Tabs then catch up when they are shown.
      }
      addEventListener('pageshow', woken);
      addEventListener('visibilitychange', wake);
      return () => {
        channel?.close();
        channel = undefined;
        removeEventListener('pageshow', woken);
        removeEventListener('visibilitychange', wake);
      };
    },

    async lock(login, signal) {
      const name = `${namespace}:lock:${login}`;
      const released = new Promise((resolve) => signal.addEventListener('abort', resolve));
      if (navigator.locks) return webLock(name, signal, released).catch(ignore);
      // A hanging IndexedDB would look like a lock that is held for ever, so ask it first.
      if ((await watch(read(login))) === undefined) return;
      return databaseLock(name, signal, released).catch(ignore);
    },

    read: (name) => watch(read(name)),
    raise: (name, value) => watch(raise(name, value)),
  };
}
