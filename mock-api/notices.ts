import { CODE_ACCOUNT } from './accounts/presets';
import { isId, servedNames, type Row } from './data/collections';
import { ownerFieldOf, rolesIn } from './data/rules';
import { isLoopback } from './http/origins';
import type { JsonObject } from './input/fields';
import type { MockApiOptions } from './options';
import type { Account } from './storage/state';

/** The server as it has just started. */
interface Start {
  data: JsonObject;
  accounts: readonly Account[];
  codeAccount: Account | undefined;
  accountsPath: string;
  host: string;
}

/** What is allowed, yet would surprise whoever has just started the server. */
export function* noticesFor(
  { data, accounts, codeAccount, accountsPath, host }: Start,
  { rules = {} }: MockApiOptions,
) {
  const served = ['$schema', ...servedNames(data)];
  for (const key of Object.keys(data).filter((name) => !served.includes(name))) {
    yield `${JSON.stringify(key)} stays in the file, but its name or its type cannot be served.`;
  }
  if (accountsPath !== '/users') {
    yield `/users is your own collection, so sign-up and accounts are at ${accountsPath}.`;
  }
  if (codeAccount && codeAccount.username !== CODE_ACCOUNT) {
    yield `Someone has signed up as "${CODE_ACCOUNT}", so the account that needs a code is "${codeAccount.username}".`;
  }

  const held = new Set(accounts.map(({ role }) => role));
  for (const role of new Set(rolesIn(rules))) {
    if (held.has(role)) continue;
    const [wanted, found] = [role, [...held]].map((value) => JSON.stringify(value));
    yield `The rules name the role ${wanted}, but the accounts have only ${found}.`;
  }
  for (const [name, rule] of Object.entries(rules)) {
    const field = ownerFieldOf(rule);
    const rows = [data[name]].flat() as Row[];
    if (field && rows.length > 0 && !rows.some((row) => isId(row?.[field]))) {
      yield `Nothing in ${name} has a ${field}, so nobody owns it. Set ownerField in its rule.`;
    }
  }

  if (!isLoopback(host)) yield 'Other machines can reach this server, so /_mock is off.';
}
