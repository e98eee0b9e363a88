import type { Request, Response } from 'express';
import type { Row } from '../collections';
import type { Join } from '../joins';

/** The names by which rows refer to each other. */
export interface KeyNames {
  idField: string;
  foreignKeySuffix: string;
}

/** A list that a caller asks for. */
export interface Listing {
  /** Those that the caller may read. Nothing else reaches a filter, a search or a count. */
  rows: Row[];
  /** Adds the joined rows that the caller may read. */
  join(rows: Row[]): Row[];
  /** Whether the rows hidden from the caller may have this field, going by its first part. */
  hasColumn(name: string): boolean;
}

/** What a DELETE does to a row of `collection` whose foreign key holds `key`. */
export type Cascade = (collection: string, key: unknown) => 'delete' | 'unlink' | 'keep';

/** What differs between the versions of json-server. */
export interface JsonServer {
  version: 0 | 1;
  idField: string;
  /** `posts` gives `postId`. */
  foreignKeyTo(name: string): string;
  /** Gives a file's rows the ids that this version expects. */
  prepare(rows: Row[]): void;
  /** The id for a new row. `isTaken` rules out more than the ids of `rows`. */
  newId(rows: Row[], isTaken: (id: number) => boolean): number | string;
  /** The joins that a request for `name` asks for, among the collections in `served`. */
  joins(req: Request, name: string, served: string[]): Join[];
  /** The body that answers a request for a list. */
  list(req: Request, res: Response, listing: Listing): unknown;
  /** For a DELETE of the row `id`. */
  cascade(req: Request, id: string): Cascade;
}
