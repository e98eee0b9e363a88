import type { TokenStorage } from '../core/token-storage';

const DATABASE = 'ngx-jwt-session';
const RECORDS = 'records';

/**
 * Changes one value in one transaction, and resolves with the old one once that is committed.
 * `change` returns undefined to leave the value and null to delete it.
 *
 * Each call has its own connection: a kept one can be lost while the tab is in the background.
 */
export function updateInDatabase<T>(
  key: string,
  change: (stored: T | undefined) => T | null | undefined,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(DATABASE);
    opening.onupgradeneeded = () => opening.result.createObjectStore(RECORDS);
    opening.onerror = () => reject(opening.error);
    const guarded = (step: () => void) => () => {
      try {
        step();
      } catch (error) {
        reject(error);
      }
      // Takes effect when the transaction is over.
      opening.result.close();
    };
    opening.onsuccess = guarded(() => {
      const transaction = opening.result.transaction(RECORDS, 'readwrite');
      const records = transaction.objectStore(RECORDS);
      const reading = records.get(key) as IDBRequest<T | undefined>;
      reading.onsuccess = guarded(() => {
        const value = change(reading.result);
        if (value === null) records.delete(key);
        else if (value !== undefined) records.put(value, key);
      });
      transaction.oncomplete = () => resolve(reading.result);
      transaction.onabort = () => reject(transaction.error);
    });
  });
}

/** The default store. Shared by all tabs, and the only one in a browser that has transactions. */
export function indexedDbStorage(): TokenStorage {
  return {
    get: (key) => updateInDatabase<string>(key, () => undefined),
    set: (key, value) => updateInDatabase(key, () => value),
    remove: (key) => updateInDatabase(key, () => null),
    update: updateInDatabase<string>,
  };
}
