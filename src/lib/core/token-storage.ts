/**
 * Where the session is kept: any key-value store, synchronous or not. Its calls may fail or hang;
 * the session then carries on from memory.
 *
 * @example
 * ```ts
 * const storage: TokenStorage = {
 *   get: async (key) => (await Preferences.get({ key })).value,
 *   set: (key, value) => Preferences.set({ key, value }),
 *   remove: (key) => Preferences.remove({ key }),
 * };
 * ```
 */
export interface TokenStorage {
  get(key: string): Promise<string | null | undefined> | string | null | undefined;
  set(key: string, value: string): unknown;
  remove(key: string): unknown;
  /**
   * Reads and writes in one transaction, if the store has them. `change` gets the stored value and
   * returns the new one, or undefined to leave it.
   */
  update?(key: string, change: (stored: string | null | undefined) => string | undefined): unknown;
  /**
   * Who sees what is stored: every tab of the `origin` (the default), one `tab` and its
   * duplicates, or this `page` alone.
   */
  readonly reach?: 'origin' | 'tab' | 'page';
}
