import { generateKeyPairSync, randomBytes, sign, X509Certificate } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The folder's key.pem and cert.pem. Where there are none, makes a self-signed pair for localhost,
 * so that checkout works on first run. A browser warns of it once.
 */
export function certificateIn(folder: string): { key: string; cert: string } {
  const keyFile = join(folder, 'key.pem');
  const certFile = join(folder, 'cert.pem');
  if (!existsSync(certFile)) {
    const { key, cert } = selfSigned();
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(keyFile, key, { mode: 0o600 });
    writeFileSync(certFile, cert);
  }
  return { key: readFileSync(keyFile, 'utf8'), cert: readFileSync(certFile, 'utf8') };
}

// Node signs and reads certificates but cannot lay one out. This is the layout of RFC 5280, 4.1.
function selfSigned(): { key: string; cert: string } {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const ecdsaWithSha256 = sequence(objectId('2a8648ce3d040302'));
  const commonName = sequence(objectId('550403'), der(tags.utf8, Buffer.from('localhost')));
  const name = sequence(der(tags.set, commonName));
  const hosts = sequence(der(tags.dnsName, Buffer.from('localhost')));
  const subjectAltName = sequence(objectId('551d11'), der(tags.octets, hosts));

  const content = sequence(
    der(tags.version, der(tags.integer, Buffer.of(2))),
    der(tags.integer, Buffer.of(1), randomBytes(15)),
    ecdsaWithSha256,
    name,
    sequence(daysFromNow(-1), daysFromNow(825)),
    name,
    publicKey.export({ type: 'spki', format: 'der' }),
    der(tags.extensions, sequence(subjectAltName)),
  );
  const signature = der(tags.bits, Buffer.of(0), sign('sha256', content, privateKey));
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
    cert: new X509Certificate(sequence(content, ecdsaWithSha256, signature)).toString(),
  };
}

const tags = {
  integer: 0x02,
  bits: 0x03,
  octets: 0x04,
  objectId: 0x06,
  utf8: 0x0c,
  utcTime: 0x17,
  sequence: 0x30,
  set: 0x31,
  dnsName: 0x82,
  version: 0xa0,
  extensions: 0xa3,
};

function der(tag: number, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  const size = content.length;
  const sizeBytes = size < 256 ? [size] : [size >> 8, size & 0xff];
  const length = size < 128 ? sizeBytes : [0x80 + sizeBytes.length, ...sizeBytes];
  return Buffer.concat([Buffer.of(tag, ...length), content]);
}

function sequence(...parts: Buffer[]): Buffer {
  return der(tags.sequence, ...parts);
}

function objectId(hex: string): Buffer {
  return der(tags.objectId, Buffer.from(hex, 'hex'));
}

function daysFromNow(days: number): Buffer {
  const digits = new Date(Date.now() + days * 86_400_000).toISOString().replace(/\D/g, '');
  return der(tags.utcTime, Buffer.from(`${digits.slice(2, 14)}Z`));
}
