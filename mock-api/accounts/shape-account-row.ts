import { isDeepStrictEqual } from 'node:util';
import type { Row } from '../data/collections';
import { forbidden } from '../http/api-error';
import { optional, readFields } from '../input/fields';
import {
  copiesOfPassword,
  isGuardedField,
  NAME_FIELDS,
  namesOf,
  RIGHTS_FIELDS,
  withoutSecrets,
} from './account-row';
import { hashRowPassword, rowPassword } from './passwords';
import { nameTaken, tidyUsername, usernameKey, validUsername } from './usernames';

/** A write to the collection whose rows are the accounts. */
export interface AccountChange {
  /** The row as json-server would save it. */
  row: Row;
  /** The request's body. */
  sent: Row;
  previous: Row | undefined;
  /** The collection's other rows. */
  others: Row[];
  byAdmin: boolean;
  bySelf: boolean;
}

const isBlank = (value: unknown) => value === undefined || value === null || value === '';

/**
 * The row to save. Whatever the rules say, a name or a password is changed only by its account or
 * an admin, and rights only by an admin for somebody else. Where a PUT leaves them out, they stay.
 */
export function shapeAccountRow(change: AccountChange): Row {
  const { row, previous = {} } = change;
  const kept = Object.entries(previous).filter(([name]) => isGuardedField(name));
  const copies = copiesOfPassword(change.sent);
  const free = Object.entries(withoutSecrets(row)).filter(
    ([name]) => !RIGHTS_FIELDS.includes(name) && !copies.includes(name),
  );
  const shaped = {
    ...Object.fromEntries(free),
    ...Object.fromEntries(kept),
    ...newRights(change),
    ...newNames(change),
    ...newPassword(change),
  };
  // The fields stay in their order, so that the file's history shows only what has changed.
  const order = Object.keys(row).filter((name) => name in shaped);
  return { ...Object.fromEntries(order.map((name) => [name, null])), ...shaped };
}

const changedIn = (names: string[], { sent, previous = {} }: AccountChange): Row =>
  Object.fromEntries(
    names
      .filter((name) => sent[name] !== undefined && !isDeepStrictEqual(sent[name], previous[name]))
      .map((name) => [name, sent[name]]),
  );

function newRights(change: AccountChange): Row {
  const rights = changedIn(RIGHTS_FIELDS, change);
  const [name] = Object.keys(rights);
  const maySet = change.byAdmin && !change.bySelf;
  if (!change.previous) {
    const given = maySet ? rights : {};
    return 'role' in given || 'roles' in given || given['isAdmin'] === true
      ? given
      : { ...ordinaryRole(change.others), ...given };
  }
  if (name === undefined || maySet) return rights;
  throw forbidden(`Only an admin may change ${name}, and not in their own row.`);
}

/** The role USER, as the file spells it. Where no row has it, a row without a role is a USER. */
function ordinaryRole(rows: Row[]): Row {
  const isUser = (role: unknown) => typeof role === 'string' && /^(role_)?user$/i.test(role);
  const role = rows.map((row) => row?.['role']).find(isUser);
  if (role) return { role };
  const listed = rows.flatMap((row) => row?.['roles']).find(isUser);
  return listed ? { roles: [listed] } : {};
}

function newNames(change: AccountChange): Row {
  const changed = Object.entries(changedIn(NAME_FIELDS, change));
  const given = Object.fromEntries(changed.filter(([, name]) => !isBlank(name)));
  if (change.previous && Object.keys(given).length === 0) return {};
  requireHolder(change, 'name');
  const username = 'email' in given ? optional(validUsername) : validUsername;
  const names = readFields(given, { username, email: optional(validUsername) });
  const taken = new Set(change.others.flatMap(namesOf).map(usernameKey));
  return Object.fromEntries(
    Object.entries(names).map(([field, name = '']) => {
      if (taken.has(usernameKey(name))) throw nameTaken(field);
      return [field, tidyUsername(name)];
    }),
  );
}

/** Never compares with the stored one: the answer would tell whether a guess is right. */
function newPassword(change: AccountChange): Row {
  // A profile form sends its password box even when it is empty.
  if (change.previous && isBlank(change.sent['password'])) return {};
  requireHolder(change, 'password');
  return { password: hashRowPassword(readFields(change.sent, { password: rowPassword }).password) };
}

function requireHolder({ previous, byAdmin, bySelf }: AccountChange, what: string): void {
  if (previous && !byAdmin && !bySelf) {
    throw forbidden(`Only the account itself or an admin may change its ${what}.`);
  }
}
