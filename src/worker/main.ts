// The refresh worker. It has no `fetch` listener and never claims a page. Nor does it skip waiting:
// a new version takes over only when the old one has no call out and no answer in memory alone.
import { databaseShelf } from './database-shelf';
import { fetchCall } from './fetch-call';
import { createKeeper } from './keeper';

/** The part of `ExtendableMessageEvent` that is used, so that the DOM's types will do. */
interface WorkerMessageEvent extends MessageEvent<unknown> {
  waitUntil(work: Promise<unknown>): void;
}

const keeper = createKeeper({
  shelf: databaseShelf(),
  fetch: fetchCall,
  now: () => Date.now(),
  after(ms, callback) {
    const timer = setTimeout(callback, ms);
    return () => clearTimeout(timer);
  },
});

addEventListener('message', (message) => {
  const event = message as WorkerMessageEvent;
  if (event.origin !== location.origin) return;
  const replying = keeper.reply(event.data, (work) => event.waitUntil(work));
  event.waitUntil(replying.then((reply) => event.ports[0]?.postMessage(reply)));
});
