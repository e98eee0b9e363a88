import { Accounts } from './accounts/accounts';
import { installPresets, type Preset } from './accounts/presets';
import { SecondFactor } from './accounts/second-factor';
import { Faults } from './control/faults';
import { RequestLog } from './control/request-log';
import { DEFAULT_SETTINGS, SETTING_FIELDS, type Settings } from './control/settings';
import { findCollection } from './data/collections';
import { openDatabase, type Database } from './data/database';
import { rolesIn } from './data/rules';
import { readFields } from './input/fields';
import type { MockApiOptions } from './options';
import { freshState, openState, type State } from './storage/state';
import type { Store } from './storage/store';
import { TokenService } from './tokens/token-service';

/** The parts of one running server. Each of them is handed only the others that it needs. */
export interface Services {
  settings: Settings;
  /** The server's clock, in milliseconds. */
  now: () => number;
  state: Store<State>;
  db: Database;
  accounts: Accounts;
  secondFactor: SecondFactor;
  tokens: TokenService;
  faults: Faults;
  log: RequestLog;
  /** The roles that an admin can give. */
  roles: string[];
  /** Where sign-up and the administration of accounts are. */
  accountsPath: string;
  /** Back to a first start. A file of the user's is left alone. */
  reset: () => void;
}

export function createServices(options: MockApiOptions, presets: Preset[]): Services {
  const initial = {
    ...DEFAULT_SETTINGS,
    ...readFields({ ...options }, SETTING_FIELDS),
  } as Settings;
  const settings = { ...initial };
  const now = () => Date.now() + settings.clockOffset * 1000;

  const state = openState(options.dataDir);
  const db = openDatabase(options, state, now);
  state.update((value) => installPresets(value, presets, now()));

  const log = new RequestLog(options.log);
  const faults = new Faults();
  const accounts = new Accounts(state, now);
  const codeId = presets.find(({ needsCode }) => needsCode)?.id;
  const secondFactor = new SecondFactor(() => accounts.all.find(({ id }) => id === codeId), now);
  const tokens = new TokenService(state, settings, log, now);
  const custom = [...presets.map(({ role }) => role), ...rolesIn(options.rules ?? {})];
  const roles = [...new Set(['USER', 'MODERATOR', 'ADMIN', ...custom])];

  const reset = () => {
    Object.assign(settings, initial);
    state.update((value) => {
      // Ids go on counting, so that a new account never inherits rows in the user's file.
      const { signingKey, nextAccountId } = value;
      Object.assign(value, freshState(), { signingKey, nextAccountId });
      installPresets(value, presets, now());
    });
    [faults, log, accounts.limit, secondFactor].forEach((part) => part.clear());
  };

  // A `users` collection in the user's own file keeps its route, and the accounts make way.
  const accountsPath = findCollection(db.store.value, 'users') ? '/auth/users' : '/users';
  return {
    settings,
    now,
    state,
    db,
    accounts,
    secondFactor,
    tokens,
    faults,
    log,
    roles,
    accountsPath,
    reset,
  };
}
