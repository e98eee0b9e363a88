/** Both locks resolve once held. `released` ends the hold, and so does closing the tab. */
export function webLock(name: string, signal: AbortSignal, released: Promise<unknown>) {
  return new Promise<void>((granted, failed) => {
    const hold = () => {
      granted();
      return released;
    };
    navigator.locks.request(name, { signal }, hold).catch(failed);
  });
}

/**
 * A lock for origins without Web Locks. A database cannot be deleted while a connection to it is
 * open, so whoever creates it anew holds the lock for as long as they keep theirs. That needs no
 * lease: a closed tab's connection closes with it, and a frozen tab's is never taken away.
 */
export function databaseLock(name: string, signal: AbortSignal, released: Promise<unknown>) {
  return new Promise<void>((granted, failed) => {
    // Opening waits for the deletion to succeed. An `open()` that is queued by a page in WebKit's
    // back/forward cache is never finished, and would block every other tab.
    const compete = () => {
      const deletion = indexedDB.deleteDatabase(name);
      deletion.onerror = failed;
      deletion.onsuccess = () => {
        if (!signal.aborted) create();
      };
    };
    const create = () => {
      const request = indexedDB.open(name);
      let created = false;
      request.onupgradeneeded = () => (created = true);
      request.onerror = failed;
      request.onsuccess = () => {
        if (created) {
          granted();
          // WebKit would leave the connection open while the page is in its back/forward cache.
          const letGo = () => request.result.close();
          addEventListener('pagehide', letGo);
          void released.then(() => {
            removeEventListener('pagehide', letGo);
            letGo();
            indexedDB.deleteDatabase(name);
          });
        } else {
          // Another tab got in between our two requests.
          request.result.close();
          if (!signal.aborted) compete();
        }
      };
    };
    compete();
  });
}
