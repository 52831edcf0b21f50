import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from './folders.js';

/** A new self-signed certificate for this machine. Clients trust it with `ca: cert`. Needs openssl. */
export function makeCertificate() {
  const folder = folderWith();
  const keyFile = join(folder, 'key.pem');
  const certFile = join(folder, 'cert.pem');
  const request = [
    'req -x509 -nodes -days 2 -subj /CN=localhost',
    '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1',
    '-addext subjectAltName=DNS:localhost,IP:127.0.0.1,IP:::1',
  ].flatMap((part) => part.split(' '));
  execFileSync('openssl', [...request, '-keyout', keyFile, '-out', certFile], { stdio: 'pipe' });
  const [key, cert] = [keyFile, certFile].map((file) => readFileSync(file, 'utf8'));
  return { key, cert, keyFile, certFile };
}
