// The costliest bodies that the default limits allow. Each function gives one request.
import { brotliCompressSync, gzipSync } from 'node:zlib';

const [bodyLimit, fieldLimit, depthLimit] = [1024 * 1024, 10_000, 32];
const letters = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** As many items as fit into `size` bytes. */
function fill(item, { size = bodyLimit - 32, most = Infinity, separator = ',' } = {}) {
  const items = [];
  for (let used = 0; items.length < most;) {
    const next = item(items.length);
    used += next.length + separator.length;
    if (used > size) break;
    items.push(next);
  }
  return items.join(separator);
}

let seed = 1;
const random = (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;
const word = () => letters[random(52)] + letters[random(52)];
const steps = (step, count = depthLimit - 1) => Array.from({ length: count }, step).join('');
const typed = (type, body) => ({ headers: { 'content-type': type }, body });

const json = (body) => typed('application/json', body);
const list = (item, name = 'rows') => json(`{"${name}":[${fill(item)}]}`);
const keys = (key, most) => json(`{${fill((index) => `"${key(index)}":1`, { most })}}`);
const deepJson = (key) => list(() => `${steps(() => `{"${key()}":`, 30)}1${'}'.repeat(30)}`);

const urlEncoded = 'application/x-www-form-urlencoded';
const fields = (field, size) => fill(field, { size, most: fieldLimit, separator: '&' });
const form = (field) => typed(urlEncoded, fields(field));
const deepForm = (step) => form((index) => `k${index}${steps(step)}=1`);

const part = (name, value = '', more = '') =>
  `--b\r\ncontent-disposition:form-data;name=${name}${more}\r\n\r\n${value}\r\n`;
const multipart = (parts) => typed('multipart/form-data; boundary=b', `${parts}--b--`);
const parts = (item, most = fieldLimit) => multipart(fill(item, { most, separator: '' }));

function compressed(encoding, compress, { headers, body }) {
  return { headers: { ...headers, 'content-encoding': encoding }, body: compress(body) };
}

export const ordinaryJson = (size) =>
  `[${fill((id) => JSON.stringify({ id, name: `Bolt ${id}`, price: id / 4 }), { size })}]`;

export const bodies = {
  'JSON, 9,000 keys': () => keys((index) => `k${index}`, 9000),
  'JSON, 90,000 keys': () => keys((index) => `k${index}`, 90_000),
  'JSON, sparse numbers as keys': () => keys((index) => index * 1000),
  'JSON, empty rows': () => list(() => '{}'),
  'JSON, valid rows': () => list(() => '{"id":1}'),
  'JSON, deep arrays': () => list(() => '['.repeat(30) + ']'.repeat(30)),
  'JSON, deep new keys': () => deepJson(word),
  'JSON, deep numbers as keys': () => deepJson(() => 1 + random(999)),
  'JSON, numbers as rows': () => list(() => '1'),
  'JSON, a list of empty rows': () => json(`[${fill(() => '{}')}]`),
  'JSON, a list of valid rows': () => json(`[${fill(() => '{"id":1}')}]`),
  'JSON, a list of numbers': () => json(`[${fill(() => '1')}]`),
  'JSON, wrong addresses': () => list(() => '"a"', 'emails'),
  'JSON, dates': () => list(() => '"2030-12-31"', 'days'),
  'JSON, wrong dates': () => list(() => '"1"', 'days'),
  'JSON, any data': () => list(() => '[]', 'extra'),
  'Form, JSON in a field': () => typed(urlEncoded, `rows=[${fill(() => '{}')}]`),
  'Form, deep in any data': () =>
    form((index) => `extra.${index}${steps(() => `.${word()}`, 29)}=1`),
  'Form, wide': () => form((index) => `field${index}=value`),
  'Form, one name': () => form(() => 'rows[][id]=1'),
  'Form, escapes': () => form((index) => `k${index}=${'%C3%A9+'.repeat(13)}`),
  'Form, Shift_JIS': () => form((index) => (index ? `k${index}=%93%FA` : '_charset_=shift_jis')),
  'Form, deep': () => deepForm(() => '[a]'),
  'Form, deep arrays': () => deepForm(() => '[]'),
  'Form, deep new keys': () => deepForm(() => `.${word()}`),
  'Form, deep numbers as keys': () => deepForm(() => `.${1 + random(99)}`),
  'Form, deep in declared fields': () =>
    form((index) => `rows.${index}.id${steps(() => `.${word()}`, 29)}=1`),
  'Form, deep, not yet deferred': () =>
    typed(urlEncoded, bodies['Form, deep new keys']().body.split('&', 930).join('&')),
  'Form, deep in pairs': () => form((index) => `k${index >> 1}${'.9'.repeat(30)}.${index}=1`),
  'Query, deep': () => ({
    query: fields((index) => `k${index}${steps(() => `.${1 + random(9)}`)}=1`, 15_000),
  }),
  'Multipart, wide': () => parts((index) => part(`k${index}`, 'value')),
  'Multipart, deep, with a file': () =>
    parts((index) =>
      index ? part(`k${index}${steps(() => `.${word()}`)}`) : part('f', 'x', ';filename=f'),
    ),
  'Multipart, empty file inputs': () => parts(() => part('f', '', ';filename=""'), Infinity),
  'Multipart, 100 files': () => parts(() => part('f', 'x'.repeat(10_000), ';filename=f'), 100),
  'Multipart, headers': () => parts(() => part('a', '', '\r\na:'.repeat(250_000))),
  'Multipart, a folded header': () =>
    parts(() => part('a', '', `\r\na:${'\r\n '.repeat(340_000)}`)),
  'Multipart, broken JSON': () => parts(() => part('rows', '{')),
  'Multipart, parameters': () => parts(() => part('a', '', ';a=é'.repeat(3000)), 65),
  'Multipart, near boundaries': () => multipart(part('a', '\r\n--'.repeat(250_000))),
  'gzip, empty rows': () => compressed('gzip', gzipSync, bodies['JSON, empty rows']()),
  'Brotli, deep form': () => compressed('br', brotliCompressSync, bodies['Form, deep']()),
};
