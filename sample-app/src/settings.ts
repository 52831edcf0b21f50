import { resolve } from 'node:path';

export const shopFolder = resolve(import.meta.dirname, '..');

/** What the environment decides. Foyer itself reads PORT, HOST, LOG_LEVEL and FOYER_CONFIG. */
export class ShopSettings {
  readonly dataFolder: string;
  readonly adminEmail: string;
  readonly adminPassword: string | undefined;
  readonly databaseUrl: string | undefined;
  readonly redisUrl: string | undefined;
  /** How many proxies are in front. With any, ending TLS is their job. */
  readonly proxies: number;
  readonly httpsPort: number;

  constructor(env: NodeJS.ProcessEnv) {
    this.dataFolder = resolve(env.SHOP_DATA || resolve(shopFolder, 'data'));
    this.adminEmail = env.SHOP_ADMIN_EMAIL || 'admin@example.com';
    this.adminPassword = env.SHOP_ADMIN_PASSWORD || undefined;
    this.databaseUrl = postgresUrl(env);
    this.redisUrl = env.REDIS_URL || undefined;
    this.proxies = wholeNumber(env, 'TRUST_PROXY') ?? 0;
    this.httpsPort = wholeNumber(env, 'HTTPS_PORT') ?? (this.proxies > 0 ? 443 : 3443);
  }
}

function postgresUrl(env: NodeJS.ProcessEnv): string | undefined {
  const url = env.DATABASE_URL?.trim();
  if (!url) return undefined;
  if (/^postgres(ql)?:\/\//.test(url)) return url;
  // The message leaves the value out, because it may hold a password.
  throw new Error('DATABASE_URL must start with postgres://. To use SQLite, leave it unset.');
}

function wholeNumber(env: NodeJS.ProcessEnv, name: string): number | undefined {
  const value = env[name]?.trim();
  if (!value) return undefined;
  if (!/^\d+$/.test(value)) throw new Error(`${name} must be a whole number, not "${value}".`);
  return Number(value);
}
