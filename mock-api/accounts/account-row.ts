import { isId, type Row } from '../data/collections';
import { isObject } from '../input/fields';

/*
 * How a row of the user's file reads as an account.
 */

export const NAME_FIELDS = ['username', 'email'];

/** The fields that decide what an account may do. */
export const RIGHTS_FIELDS = ['role', 'roles', 'isAdmin', 'permissions', 'disabled'];

const BEFORE =
  '(confirm(ed|ation)?|repeat(ed)?|retyped?|re|enter|verify|matching|c|r|new|old|current|hashed|encrypted|plain|user)[_-]?';
const AFTER = '[_-]?(hash|digest|salt|confirm\\w*|repeat(ed)?|again|verify|check|\\d)';

/** `password`, and the names under which forms and servers keep copies of it. */
const SECRET_FIELD = new RegExp(
  `^((${BEFORE}){0,3}[_-]?(password|passwd|pwd)(${AFTER})?[_-]?|(${BEFORE}){1,3}pass)$`,
  'i',
);

export const isSecretField = (name: string) => SECRET_FIELD.test(name);

/** Whether a change of this field needs more than the collection's rule. */
export const isGuardedField = (name: string) =>
  isSecretField(name) || NAME_FIELDS.includes(name) || RIGHTS_FIELDS.includes(name);

/** A name alone, such as `confirm`, may mean anything. So may a value: `test` is also a first name. */
const HINTS_AT_COPY = /pass|pw|confirm|repeat|retype|verif/i;

/**
 * The other fields in which a row or a body repeats its own password. No answer may depend on this
 * for a stored row: whoever can write to the row could then test guesses.
 */
export function copiesOfPassword(row: Row): string[] {
  const password = passwordOf(row);
  if (password === undefined) return [];
  return Object.keys(row).filter(
    (name) => !isSecretField(name) && HINTS_AT_COPY.test(name) && filled(row[name])[0] === password,
  );
}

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
