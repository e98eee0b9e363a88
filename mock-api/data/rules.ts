import { rolesOf, type Identity } from '../accounts/identity';
import { field, filledText, isObject, optional, readRecord } from '../input/fields';
import type { Access, AccessRule } from '../options';
import { sameId, type Collection, type Row } from './collections';

export type Rules = Record<string, AccessRule>;

const access = optional(
  field<Access>('"public", "signed-in", "owner" or a list of roles', (value) =>
    Array.isArray(value)
      ? value.every((role) => typeof role === 'string')
      : value === 'public' || value === 'signed-in' || value === 'owner',
  ),
);

export function checkRules(rules: unknown): Rules {
  if (!isObject(rules)) throw new Error('rules must be an object with a rule for each collection.');
  const shape = { read: access, write: access, ownerField: optional(filledText(100)) };
  for (const [name, rule] of Object.entries(rules)) readRecord(`the rule for ${name}`, rule, shape);
  return rules as Rules;
}

export const rolesIn = (rules: Rules) =>
  Object.values(rules)
    .flatMap(({ read, write }) => [read, write].filter(Array.isArray).flat())
    .filter((role) => role !== 'owner');

const includesOwner = (access: Access | undefined) => [access].flat().includes('owner');

export const namesOwner = ({ read, write }: AccessRule) =>
  includesOwner(read) || includesOwner(write);

export const hasListedRole = (access: Access | undefined, account: Identity | undefined) =>
  Array.isArray(access) &&
  account !== undefined &&
  rolesOf(account).some((role) => role !== 'owner' && access.includes(role));

/** Whether the caller gets at the collection at all. What is not granted is denied. */
export function admits(access: Access | undefined, account: Identity | undefined): boolean {
  if (access === 'public') return true;
  if (!account) return false;
  return access === 'signed-in' || includesOwner(access) || hasListedRole(access, account);
}

const admitsToAllRows = (access: Access | undefined, account: Identity | undefined) =>
  includesOwner(access) ? hasListedRole(access, account) : admits(access, account);

const owns = ({ ownerField = '' }: AccessRule, account: Identity | undefined, row: Row) =>
  sameId(row?.[ownerField], account?.id);

/** `rule` is one from `Database.ruleFor`, which fills in the owner field. */
export function allows(
  rule: AccessRule,
  action: 'read' | 'write',
  account: Identity | undefined,
  row: Row,
): boolean {
  return (
    admitsToAllRows(rule[action], account) ||
    (includesOwner(rule[action]) && owns(rule, account, row))
  );
}

/** The part of a collection that exists as far as this caller can tell. */
export function visiblePart(collection: Collection, rule: AccessRule, account?: Identity) {
  if (!Array.isArray(collection)) {
    return allows(rule, 'read', account, collection) ? collection : undefined;
  }
  if (admitsToAllRows(rule.read, account)) return collection;
  return includesOwner(rule.read) ? collection.filter((row) => owns(rule, account, row)) : [];
}
