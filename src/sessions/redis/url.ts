import { isIP } from 'node:net';
import type { RedisClientOptions } from 'redis';
import { openingLimitMs } from './connection.js';

const tcpPattern = /^rediss?:\/\/[^/]+(\/\d*)?$/;
const unixPattern = /^unix:\/\/([^/@]*@)?\/[^?#]+(\?db=\d+)?$/;

/** The URL may hold a password, so no message repeats it. */
export function mistakeIn(url: string): string | undefined {
  const credentials = /^(?:rediss?:\/\/|unix:\/\/(?!\/))(.*)@/.exec(url)?.[1] ?? '';
  const unescaped = isDecodable(credentials) ? /[/?#]/.exec(credentials)?.[0] : '%';
  if (unescaped) {
    return (
      `The user name or the password in the URL holds a raw "${unescaped}". ` +
      `Write it as "${encodeURIComponent(unescaped)}", or use encodeURIComponent(password).`
    );
  }
  if (tcpPattern.test(url) && URL.canParse(url)) return undefined;
  if (unixPattern.test(url) && isDecodable(url)) return undefined;
  return (
    'The URL is missing or malformed. Write it as "redis://localhost:6379/0", ' +
    'or as "unix:///run/redis.sock" for a socket.'
  );
}

export function clientOptionsFor(url: string): RedisClientOptions {
  const socket = {
    reconnectStrategy: false,
    connectTimeout: openingLimitMs,
    ...sniFor(url),
  } as const;
  return { url, socket, maintNotifications: 'disabled' };
}

/** Node sends no server name unless it is given one, and RFC 6066 allows no address there. */
function sniFor(url: string): { tls: true; servername: string } | undefined {
  if (!url.startsWith('rediss:')) return undefined;
  const { hostname } = new URL(url);
  const isAddress = hostname.startsWith('[') || isIP(hostname) !== 0;
  return isAddress ? undefined : { tls: true, servername: hostname.replace(/\.$/, '') };
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}
