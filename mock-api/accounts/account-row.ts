import { isId, type Row } from '../data/collections';
import { isObject } from '../input/fields';

/*
 * How a row of the user's file reads as an account.
 */

export const NAME_FIELDS = ['username', 'email'];

/** The fields that decide what an account may do. */
export const RIGHTS_FIELDS = ['role', 'roles', 'isAdmin', 'permissions', 'disabled'];

/** `password`, and the names under which forms and servers keep copies of it. */
const SECRET_FIELD =
  /^(confirm(ed)?|repeat|retype|re|c|new|old|current|hashed|plain|user)?[_-]?(password|passwd|pwd)[_-]?(hash|confirm\w*|repeat|again|\d)?$/i;

export const isSecretField = (name: string) => SECRET_FIELD.test(name);

export function withoutSecrets(row: Row): Row {
  if (!isObject(row)) return row;
  return Object.fromEntries(Object.entries(row).filter(([name]) => !isSecretField(name)));
}

const filled = (value: unknown) =>
  isId(value) && String(value).trim() !== '' ? [String(value)] : [];

/** What the row can log in with. Lists may hold bare values, hence the `?.`. */
export const namesOf = (row: Row) => NAME_FIELDS.flatMap((name) => filled(row?.[name]));

export const passwordOf = (row: Row): string | undefined => filled(row?.['password'])[0];

export const looksLikeAccount = (row: Row) =>
  namesOf(row).length > 0 && passwordOf(row) !== undefined;

export function rolesOfRow(row: Row): [string, ...string[]] {
  const named = [row['role'], row['roles']]
    .flat()
    .flatMap((role) => filled(isObject(role) ? role['name'] : role));
  if (row['isAdmin'] === true) named.push('ADMIN');
  const [first = 'USER', ...others] = new Set(named);
  return [first, ...others];
}
