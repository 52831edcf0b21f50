import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { HashQueue } from './hash-queue.js';

interface Cost {
  /** The base-2 logarithm of scrypt's N. */
  readonly ln: number;
  readonly r: number;
  readonly p: number;
}

/** 32 MiB a hash, so that a burst of logins does not exhaust a small machine. */
const cost: Cost = { ln: 15, r: 8, p: 3 };
const maxMemory = 300 * 1024 * 1024;
const hashPattern =
  /^\$scrypt\$ln=([1-9]\d?),r=([1-9]\d?),p=([1-9]\d?)\$([A-Za-z\d+/]+)\$([A-Za-z\d+/]{22,})$/;
const queue = new HashQueue();

/**
 * Hashes a password for storage, with scrypt and a random salt. The hash includes its parameters:
 * `$scrypt$ln=15,r=8,p=3$<salt>$<key>`.
 */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await queue.runInBatch(() => derive(password, salt, 32, cost));
  return `$scrypt$ln=${cost.ln},r=${cost.r},p=${cost.p}$${unpadded(salt)}$${unpadded(key)}`;
}

/**
 * Checks a password against a hash from `hashPassword`. For an unknown user, pass `''` as the hash.
 * It never matches and takes as long as a real one, so the time does not reveal which users exist.
 * Rejects with a 503 if too many passwords are waiting to be hashed.
 */
export async function verifyPassword(password: string, hash: string): Promise<boolean> {
  if (typeof password !== 'string') return false;
  const [, ln, r, p, salt, key] = hashPattern.exec(hash) ?? [];
  if (salt === undefined || key === undefined) {
    await queue.run(() => derive(password, randomBytes(16), 32, cost));
    return false;
  }
  const expected = Buffer.from(key, 'base64');
  const itsCost = { ln: Number(ln), r: Number(r), p: Number(p) };
  const actual = await queue.run(() =>
    derive(password, Buffer.from(salt, 'base64'), expected.length, itsCost),
  );
  return timingSafeEqual(actual, expected);
}

function derive(
  password: string,
  salt: Buffer,
  bytes: number,
  { ln, r, p }: Cost,
): Promise<Buffer> {
  const options = { N: 2 ** ln, r, p, maxmem: maxMemory };
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they spell an accented letter.
    scrypt(password.normalize('NFKC'), salt, bytes, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

function unpadded(bytes: Buffer): string {
  return bytes.toString('base64').replaceAll('=', '');
}
