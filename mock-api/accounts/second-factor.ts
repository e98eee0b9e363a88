import { randomBytes } from 'node:crypto';
import { TOTP } from 'otpauth';
import { ApiError } from '../http/api-error';
import { field, filledText, readFields, type JsonObject } from '../input/fields';
import type { Account } from '../storage/state';
import type { Identity } from './identity';
import { LoginLimit } from './login-limit';

const CHALLENGE_LIFE_MS = 5 * 60_000;
const MAX_ATTEMPTS = 5;
/** As public as the sample password, so that an authenticator app is set up only once. */
const SAMPLE_SECRET = 'NGXJWTSESSIONMOCKAPISAMPLESECRET';

const STEP = {
  challenge: filledText(1024),
  code: field<string | number>('the six digits', (code) =>
    typeof code === 'string' ? code.trim() !== '' : Number.isInteger(code),
  ),
};

/** What a login gets in place of tokens while its code is missing. */
export interface Challenge {
  mfaRequired: true;
  challenge: string;
}

export interface CurrentCode {
  username: string;
  code: string;
  /** Seconds until the next code. */
  expiresIn: number;
  /** For an authenticator app. */
  uri: string;
}

/** The second step of a login: a time-based code, as in RFC 6238. Challenges end with a restart. */
export class SecondFactor {
  readonly #totp = new TOTP({ issuer: 'Mock API', label: 'mfa', secret: SAMPLE_SECRET });
  readonly #challenges = new Map<string, { endsAt: number; attempts: number }>();
  /** Counts across challenges, because whoever knows the password can ask for new ones. */
  readonly #limit: LoginLimit;
  /** The periods whose code has opened a login. RFC 6238 section 5.2 forbids a second use. */
  #spent: number[] = [];

  /** `holder` gives the account that needs a code, if there is one. */
  constructor(
    readonly holder: () => Account | undefined,
    private readonly now: () => number,
  ) {
    this.#limit = new LoginLimit(now);
  }

  /** A new challenge, if this account's password is not enough. */
  challengeFor(account: Identity): Challenge | undefined {
    if (account.id !== this.holder()?.id) return undefined;
    for (const [key, { endsAt }] of this.#challenges) {
      if (endsAt <= this.now()) this.#challenges.delete(key);
    }
    const challenge = randomBytes(24).toString('hex');
    this.#challenges.set(challenge, { endsAt: this.now() + CHALLENGE_LIFE_MS, attempts: 0 });
    return { mfaRequired: true, challenge };
  }

  /** The account that `{ challenge, code }` opens. Both are then used up. */
  verify(body: JsonObject): Account {
    const { challenge, code } = readFields(body, STEP);
    const pending = this.#challenges.get(challenge);
    const account = this.holder();
    if (!pending || pending.endsAt <= this.now() || !account || account.disabled) {
      throw new ApiError(401, 'invalid_challenge', 'This login has lapsed. Log in again.');
    }
    this.#limit.check(account.username);
    if (this.#spend(code)) {
      this.#challenges.delete(challenge);
      return account;
    }
    this.#limit.fail(account.username);
    pending.attempts++;
    if (pending.attempts < MAX_ATTEMPTS) {
      throw new ApiError(401, 'invalid_code', 'This code is wrong, or has been used.');
    }
    this.#challenges.delete(challenge);
    throw new ApiError(401, 'invalid_challenge', 'Too many wrong codes. Log in again.');
  }

  /** The code that it gives works even if it was spent, so that tests need not wait for the next. */
  reveal(): CurrentCode | undefined {
    const account = this.holder();
    if (!account) return undefined;
    const time = { timestamp: this.now() };
    this.#spent = this.#spent.filter((period) => period !== this.#totp.counter(time));
    return {
      username: account.username,
      code: this.#totp.generate(time),
      expiresIn: Math.ceil(this.#totp.remaining(time) / 1000),
      uri: this.#totp.toString(),
    };
  }

  clear(): void {
    this.#challenges.clear();
    this.#limit.clear();
    this.#spent = [];
  }

  #spend(code: string | number): boolean {
    // Authenticators show "012 345", and a number input drops the zero.
    const token =
      typeof code === 'number' ? String(code).padStart(6, '0') : code.replace(/\s/g, '');
    if (!/^\d{6}$/.test(token)) return false;
    const timestamp = this.now();
    const drift = this.#totp.validate({ token, timestamp, window: 1 });
    if (drift === null) return false;
    const period = this.#totp.counter({ timestamp }) + drift;
    if (this.#spent.includes(period)) return false;
    // Only the three periods of the window can come up again.
    this.#spent = [...this.#spent.slice(-2), period];
    return true;
  }
}
