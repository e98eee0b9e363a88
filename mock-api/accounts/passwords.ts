import bcrypt from 'bcryptjs';
import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { field } from '../input/fields';

const KINDS = [/\p{Lu}/u, /\p{Ll}/u, /\p{Nd}/u, /[^\p{L}\p{M}\p{N}\s]/u];

export const strongPassword = field<string>(
  '8 to 128 characters with upper and lower case, a digit and a symbol',
  (value) =>
    typeof value === 'string' && /^.{8,128}$/su.test(value) && KINDS.every((k) => k.test(value)),
);

/** For a row of the user's file, whose app has rules of its own. bcrypt reads 72 bytes. */
export const rowPassword = field<string>(
  'text of 1 to 72 bytes',
  (value) => typeof value === 'string' && value.trim() !== '' && !bcrypt.truncates(value),
);

export const isBcrypt = (text: string) =>
  /^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z\d]{53}$/.test(text);

/** As json-server-auth stores it. Synchronous, so that nothing comes between a check and the save. */
export const hashRowPassword = (password: string) => bcrypt.hashSync(password, 10);

/** `stored` is a bcrypt hash, or the password itself. */
export async function matchesRowPassword(
  password: string,
  stored: string | undefined,
): Promise<boolean> {
  if (stored === undefined) return false;
  if (isBcrypt(stored)) return bcrypt.compare(password, stored);
  const digest = (text: string) => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(password), digest(stored));
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  return `scrypt:${salt}:${(await derive(password, salt)).toString('hex')}`;
}

/** Without a hash it does the same work, so timing does not tell which accounts exist. */
export async function verifyPassword(password: string, hash = ''): Promise<boolean> {
  if (isBcrypt(hash)) return bcrypt.compare(password, hash);
  const [, salt = '', key = ''] = hash.split(':');
  const [expected, actual] = [Buffer.from(key, 'hex'), await derive(password, salt)];
  return expected.length === actual.length && timingSafeEqual(expected, actual);
}

const derive = (password: string, salt: string) =>
  new Promise<Buffer>((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, 32, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  );
