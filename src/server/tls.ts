import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer, type Server, type ServerOptions } from 'node:https';
import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import type { Logger } from '../http/logger.js';
import { optionOrigin } from '../model/origin.js';
import { messageOf, Problems, type StartupError } from '../model/problems.js';
import { startupError } from './startup-error.js';

export interface TlsOptions {
  /** The private key in PEM format, as a string, a `Buffer` or the path of a file. */
  readonly key: string | Buffer;
  /** The certificate followed by its chain, in the same forms as `key`. */
  readonly cert: string | Buffer;
  /** The HTTPS port. Default: 443. */
  readonly port?: number;
}

interface Pair {
  readonly key: string;
  readonly cert: string;
}

/** The key and the certificate in use, and the servers that present them. */
export class Certificate {
  readonly #tls: TlsOptions;
  readonly #logger: Logger;
  readonly #servers: Server[] = [];
  #pair: Pair;

  constructor(tls: TlsOptions, logger: Logger) {
    this.#tls = tls;
    this.#logger = logger;
    this.#pair = readPair(tls);
    const flaw = flawIn(this.#pair);
    if (flaw) logger.warn({}, `Clients will not connect over HTTPS. ${flaw}`);
  }

  createServer(options: ServerOptions): Server {
    const server = createServer({ ...options, ...this.#pair });
    this.#servers.push(server);
    return server;
  }

  /** Reads the files again, for new connections. A bad pair is logged, and changes nothing. */
  renew(): void {
    let pair: Pair;
    try {
      pair = readPair(this.#tls);
    } catch (error) {
      const { problems } = error as StartupError;
      return this.#keepOld(problems.map(({ message }) => message).join(' '));
    }
    if (pair.key === this.#pair.key && pair.cert === this.#pair.cert) return;
    const flaw = flawIn(pair);
    if (flaw) return this.#keepOld(flaw);

    for (const server of this.#servers) server.setSecureContext(pair);
    this.#pair = pair;
    const { validTo } = new X509Certificate(pair.cert);
    this.#logger.info(
      { validTo },
      `The TLS certificate was renewed. It is valid until ${validTo}.`,
    );
  }

  #keepOld(cause: string): void {
    this.#logger.error({}, `The TLS certificate was not renewed, and the old one stays. ${cause}`);
  }
}

function readPair(tls: TlsOptions): Pair {
  const problems = new Problems();
  const key = readPem(tls.key, 'key', problems);
  const cert = readPem(tls.cert, 'cert', problems);
  problems.throwIfAny();
  try {
    createSecureContext({ key, cert });
    return { key, cert };
  } catch (error) {
    const message =
      `The key and the certificate cannot be used (${messageOf(error)}). Give a private key ` +
      'without a passphrase as key, and the certificate that was issued for it as cert.';
    throw startupError('bad-option', 'the option tls', message);
  }
}

/** What OpenSSL accepts and no client does. It compares a key only with a certificate of its type. */
function flawIn({ key, cert }: Pair): string | undefined {
  const certificate = new X509Certificate(cert);
  if (!certificate.checkPrivateKey(createPrivateKey(key))) {
    return 'The certificate was issued for another key. Give the key that belongs to it.';
  }
  const { validTo } = certificate;
  if (Date.parse(validTo) < Date.now()) return `The certificate expired on ${validTo}. Renew it.`;
  return undefined;
}

function readPem(value: string | Buffer, name: string, problems: Problems): string {
  const origin = optionOrigin(`tls.${name}`);
  const cure =
    'Give PEM text, which starts with "-----BEGIN", or the path of a file that holds it.';
  let text = String(value ?? '');
  if (typeof value === 'string' && value !== '' && !isPem(value)) {
    try {
      text = readFileSync(value, 'utf8');
    } catch (error) {
      // What is too long for a path may be a key in another encoding, which no log should show.
      const file = value.length < 150 ? resolve(value) : 'The file';
      const { code } = error as NodeJS.ErrnoException;
      problems.add('bad-option', origin, `${file} cannot be read (${code}). ${cure}`);
      return '';
    }
  }
  if (!isPem(text)) problems.add('bad-option', origin, `It is missing or is not PEM. ${cure}`);
  return text;
}

function isPem(text: string): boolean {
  return text.includes('-----BEGIN');
}
