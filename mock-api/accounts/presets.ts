import { field, filledText, isObject, optional, readRecord, whole } from '../input/fields';
import { FIRST_SIGN_UP_ID, isSignUpId, type Account, type State } from '../storage/state';
import { dropLogins } from '../tokens/logins';
import { hashPassword, isBcrypt } from './passwords';
import { tidyUsername, usernameKey, validUsername, withUsername } from './usernames';

/** An account that exists without signing up. */
export type Preset = Pick<Account, 'id' | 'username' | 'role' | 'passwordHash'> & {
  needsCode: boolean;
};

export const SAMPLE_PASSWORD = 'Try-it-out-1';
export const CODE_ACCOUNT = 'mfa';
export const SAMPLE_ACCOUNTS = [
  { username: 'demo', role: 'USER' },
  { username: 'other', role: 'USER' },
  { username: 'moderator', role: 'MODERATOR' },
  { username: 'admin', role: 'ADMIN' },
  { username: CODE_ACCOUNT, role: 'USER' },
].map((account) => ({ ...account, password: SAMPLE_PASSWORD }));

const presetId = field<number | string>(
  `a whole number from 1 to ${FIRST_SIGN_UP_ID - 1}, or text that is no higher number`,
  (id) =>
    whole(1, FIRST_SIGN_UP_ID - 1).accepts(id) ||
    (filledText(255).accepts(id) && !(/^[1-9]\d*$/.test(id) && isSignUpId(Number(id)))),
);

const PRESET = {
  id: optional(presetId),
  username: validUsername,
  password: filledText(128),
  role: optional(filledText(64)),
};

export function checkPresets(accounts: unknown) {
  if (!Array.isArray(accounts) || accounts.length >= FIRST_SIGN_UP_ID) {
    throw new Error('accounts must be a list of at most 1000 { username, password, role?, id? }.');
  }
  const taken = new Set<string>();
  return accounts.map((input, index) => {
    const where = `account ${index + 1}`;
    const named = isObject(input) ? withUsername(input) : input;
    const { id = index + 1, username, password, role = 'USER' } = readRecord(where, named, PRESET);
    for (const key of [`id ${id}`, `username ${usernameKey(username)}`]) {
      if (taken.has(key)) throw new Error(`${where}: ${key} is used twice.`);
      taken.add(key);
    }
    return { id, username: tidyUsername(username), password, role };
  });
}

export function hashPresets(accounts: unknown = SAMPLE_ACCOUNTS): Promise<Preset[]> {
  // Hashing is most of the start-up time, and presets often share a password.
  const hashes = new Map<string, string | Promise<string>>();
  return Promise.all(
    checkPresets(accounts).map(async ({ password, ...account }) => {
      const hash = hashes.get(password) ?? (isBcrypt(password) ? password : hashPassword(password));
      hashes.set(password, hash);
      const needsCode = accounts === SAMPLE_ACCOUNTS && account.username === CODE_ACCOUNT;
      return { ...account, passwordHash: await hash, needsCode };
    }),
  );
}

/**
 * Brings stored accounts in line with the presets. While the list stays the same, what an admin
 * did to them is kept. A different list replaces the old presets and ends their logins.
 */
export function installPresets(state: State, presets: Preset[], now: number): void {
  if (state.presets !== describe(presets)) {
    // A folder of 0.1.0 has the sample list without the account that needs a code.
    const plain = presets.filter(({ needsCode }) => !needsCode);
    if (state.presets !== describe(plain)) replacePresets(state, plain, now);
    for (const preset of presets.filter(({ needsCode }) => needsCode)) {
      const username = freeName(preset.username, state.accounts);
      state.accounts.push(accountOf({ ...preset, username }, now));
      state.accounts.sort((a, b) => Number(a.id) - Number(b.id));
    }
    state.presets = describe(presets);
  }
  for (const account of state.accounts) {
    account.passwordHash =
      presets.find(({ id }) => id === account.id)?.passwordHash ?? account.passwordHash;
  }
}

const describe = (presets: Preset[]) =>
  presets.map(({ id, username, role }) => `${id} ${username} ${role}`).join();

function accountOf({ id, username, role, passwordHash }: Preset, now: number): Account {
  return { id, username, role, passwordHash, disabled: false, createdAt: now };
}

function replacePresets(state: State, presets: Preset[], now: number): void {
  const signedUp = state.accounts.filter(({ id }) => isSignUpId(id));
  const names = new Set(presets.map(({ username }) => usernameKey(username)));
  const clash = signedUp.find(({ username }) => names.has(usernameKey(username)));
  if (clash) {
    throw new Error(
      `"${clash.username}" has already signed up. Rename that account, or use another --data-dir.`,
    );
  }
  state.accounts = [...presets.map((preset) => accountOf(preset, now)), ...signedUp];
  dropLogins(state, ({ accountId }) => !isSignUpId(accountId));
}

function freeName(wanted: string, accounts: Account[]): string {
  const taken = new Set(accounts.map(({ username }) => usernameKey(username)));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}-${number}`;
  return name;
}
