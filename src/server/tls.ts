import { readFileSync } from 'node:fs';
import { createServer, type Server, type ServerOptions } from 'node:https';
import { resolve } from 'node:path';
import { optionOrigin } from '../model/origin.js';
import { messageOf, Problems } from '../model/problems.js';
import { startupError } from './startup-error.js';

export interface TlsOptions {
  /** PEM, as text or a `Buffer`, or the path of a file that holds it. */
  readonly key: string | Buffer;
  /** Likewise: the certificate, followed by its chain. */
  readonly cert: string | Buffer;
  /** 443 by default. */
  readonly port?: number;
}

export function createSecureServer(tls: TlsOptions, options: ServerOptions): Server {
  const problems = new Problems();
  const key = readPem(tls.key, 'key', problems);
  const cert = readPem(tls.cert, 'cert', problems);
  problems.throwIfAny();
  try {
    return createServer({ ...options, key, cert });
  } catch (error) {
    const message =
      `The key and the certificate cannot be used (${messageOf(error)}). Give a private key ` +
      'without a passphrase as key, and the certificate that was issued for it as cert.';
    throw startupError('bad-option', 'the option tls', message);
  }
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
