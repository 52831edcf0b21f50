import type { Options } from 'foyer-mvc';
import { PersonService } from './people/person-service.js';
import { shopFolder, ShopSettings } from './settings.js';
import { certificateIn } from './site/certificate.js';

/** The application, as the server and the tests both run it. */
export function shopOptions(settings: ShopSettings): Options {
  return {
    root: shopFolder,
    scan: [import.meta.dirname],
    users: PersonService,
    refreshUser: PersonService,
    roles: ['admin', 'customer'],
    requireGuards: true,
    limits: { upload: 20 * 1024 * 1024, files: 1 },
    bind: (container) => void container.bind(ShopSettings).toConstantValue(settings),
  };
}

/** Where it keeps sessions, and how it is reached over HTTPS. */
export async function serverOptions(settings: ShopSettings): Promise<Options> {
  const { dataFolder, httpsPort, proxies, redisUrl } = settings;
  const https =
    proxies > 0
      ? { trustProxy: proxies, httpsPort }
      : { tls: { ...(await certificateIn(dataFolder)), port: httpsPort } };
  if (redisUrl === undefined) return https;

  const { redisSessions } = await import('foyer-mvc/redis');
  return { ...https, sessions: { store: redisSessions(redisUrl) } };
}
