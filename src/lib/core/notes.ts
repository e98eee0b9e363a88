/**
 * What a page leaves for the next one. Unlike the store, notes are written before the statement
 * ends, so they outlast a page that is about to go. They never hold a token, and never throw.
 */
export interface Notes {
  get(name: NoteName): string | undefined;
  set(name: NoteName, text: string): void;
  remove(name: NoteName): void;
  /** Leaves a mark that all tabs see, and that goes when the browser closes. */
  markVisit(): void;
  isMarkedVisit(): boolean;
}

export type NoteName =
  /** The record of a login's end, until the store is sure to keep it. */
  | 'ended'
  /** Until when the answer to such a call may still change the cookies. */
  | 'refresh'
  | 'discovery'
  | 'login'
  | 'logout'
  /** The login whose cookies another login may have replaced. */
  | 'switch';

/** For a session that ends with its page. */
export const noNotes: Notes = {
  get: () => undefined,
  set: () => undefined,
  remove: () => undefined,
  markVisit: () => undefined,
  isMarkedVisit: () => true,
};
