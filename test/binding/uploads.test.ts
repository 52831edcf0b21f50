import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { Post, RequestMapping, Roles, Upload, type Context } from 'foyer-mvc';
import { PartReader } from '#src/binding/parts.js';
import { folderWith } from '../support/folders.js';
import { propertyRuns } from '../support/needs.js';
import { until } from '../support/process.js';
import { problemsOf, serve } from '../support/serve.js';
import { beginPost, chunked, digest, Echo, multipart, watchTemporaryFolder } from './support.js';

@RequestMapping()
class Saver {
  @Post('/save')
  async save(@Upload('file') upload: Upload, ctx: Context) {
    await upload?.saveTo(ctx.parameter('to'));
    return { isThere: upload && existsSync(upload.path) };
  }

  @Post('/fail')
  fail() {
    throw new Error('The handler failed.');
  }
}

@RequestMapping({ action: 'attach' })
class Attach {
  @Roles('editor')
  handleRequest(@Upload('file') upload: Upload) {
    return { size: upload?.size };
  }
}

@RequestMapping('/')
class Plain {
  handleRequest(@Upload('file') upload: Upload) {
    return { plain: upload?.size };
  }
}

class Receiver {
  doPost() {
    return { received: true };
  }
}

const fileOf = (size) => ({ file: 'a.bin', value: Buffer.alloc(size, 'x') });

function servletWith(multipartConfig) {
  const descriptor = `<web-app>
    <servlet>
      <servlet-name>receiver</servlet-name><servlet-class>Receiver</servlet-class>
      <multipart-config>${multipartConfig}</multipart-config>
    </servlet>
    <servlet-mapping><servlet-name>receiver</servlet-name><url-pattern>/in</url-pattern></servlet-mapping>
  </web-app>`;
  return { classes: [Receiver], files: { 'WEB-INF/web.xml': descriptor } };
}

test('files arrive whole, with their names, and are gone afterwards', async (t) => {
  const leftOver = watchTemporaryFolder(t);
  const { app } = await serve(t, { classes: [Echo] });
  const contents = {
    'résumé 日本.pdf': randomBytes(3_000_000),
    'a "b"; c=&#1234;': '',
    '.x': '\r\n--',
  };
  const body = new FormData();
  for (const [name, content] of Object.entries(contents)) {
    body.append('file', new Blob([content], { type: 'application/pdf' }), name);
  }
  const { files } = await (
    await fetch(new URL('/files', app.url), { method: 'POST', body })
  ).json();
  assert.deepEqual(
    files,
    Object.entries(contents).map(([name, content]) => {
      return { name, type: 'application/pdf', size: content.length, digest: digest(content) };
    }),
  );
  await until(() => leftOver().length === 0);
});

test('a file input left empty is no file and no error', async (t) => {
  const { post } = await serve(t, { classes: [Echo], limits: { files: 1 } });
  const empty = { file: '', type: 'application/octet-stream' };
  assert.deepEqual((await post('/files', multipart([empty]))).json, { fields: {}, files: [] });
  assert.equal((await post('/files', multipart([empty, fileOf(1), empty]))).json.files.length, 1);
});

test('a name loses its folders, in each way that clients spell it', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const spellings = {
    'filename="C:\\Users\\shop\\a.txt"': 'a.txt',
    'filename="../../a.txt"': 'a.txt',
    'filename=a.txt': 'a.txt',
    'filename="a\\"b.txt"': 'a"b.txt',
    [`filename="x"; filename*=utf-8''%E6%97%A5.txt`]: '日.txt',
  };
  for (const [spelling, name] of Object.entries(spellings)) {
    const head = `content-disposition: form-data;name=file;${spelling}`;
    assert.equal((await post('/files', multipart([{ head }]))).json.files[0].name, name);
  }
});

test('a typed field is no file, and a boundary may say "json"', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const field = { name: 'a', value: Buffer.from([0xe9]), type: 'text/plain; charset=latin1' };
  const { json } = await post('/files', multipart([field], 'json-octet-stream-urlencoded'));
  assert.deepEqual(json, { fields: { a: 'é' }, files: [] });
});

test('a byte-order mark does not cost the first field', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const { headers, body } = multipart([
    { name: 'a', value: '1' },
    { name: 'b', value: '2' },
  ]);
  const { json } = await post('/files', { headers, body: `\uFEFF${body}` });
  assert.deepEqual(json.fields, { a: '1', b: '2' });
});

test('other headers, folded headers and padding after a boundary are read past', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const { headers, body } = multipart([
    { head: 'Content-MD5: Q2hlY2s=\r\nContent-Disposition: form-data; name=a', value: '1' },
    { head: 'Content-Disposition: form-data;\r\n\tname=b\r\nX-Amz_Meta.1:', value: '2' },
    {
      head: 'Content-Transfer-Encoding: 8BIT \r\nContent-Disposition:form-data;name=c',
      value: '3',
    },
  ]);
  const padded = String(body).replaceAll(/(--boundary(--)?)\r/g, '$1 \t \r');
  const unclosed = String(body).replace(/--\r\n$/, '');
  for (const sent of [body, padded, unclosed]) {
    for (const options of [{ headers, body: sent }, chunked({ headers, body: sent })]) {
      assert.deepEqual((await post('/files', options)).json.fields, { a: '1', b: '2', c: '3' });
    }
  }
});

test('the field _charset_ names the charset of the others, wherever it stands', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const latin1 = (text) => Buffer.from(text, 'latin1');
  const parts = [
    { head: latin1('Content-Disposition: form-data; name="café"'), value: Buffer.of(0x80) },
    { name: 'own', value: 'é', type: 'text/plain; charset=utf-8' },
    { head: latin1('Content-Disposition: form-data; name=file; filename="é.txt"'), value: 'x' },
  ];
  const charset = { name: '_charset_', value: 'windows-1252' };
  for (const sent of [
    [charset, ...parts],
    [...parts, charset],
  ]) {
    const { fields, files } = (await post('/files', multipart(sent))).json;
    assert.deepEqual(fields, { café: '€', own: 'é', _charset_: 'windows-1252' });
    assert.equal(files[0].name, 'é.txt');
  }
  const { json } = await post('/files', multipart([{ ...charset, value: 'klingon' }, ...parts]));
  assert.match(json.detail, /charset "klingon" is not supported/);
});

test('a small file reaches the disk when its path is asked for, and is gone afterwards', async (t) => {
  const leftOver = watchTemporaryFolder(t);
  let kept;

  @RequestMapping()
  class Editor {
    @Post()
    async edit(@Upload('file') uploads: Upload[]) {
      const [first, second] = uploads;
      (await first.buffer()).fill('!');
      const before = leftOver().length;
      const onDisk = readFileSync({ ...first }.path, 'utf8');
      writeFileSync(first.path, 'changed');
      kept = second;
      return { before, onDisk, after: String(await first.buffer()) };
    }
  }

  const { post } = await serve(t, { classes: [Editor] });
  const { json } = await post('/', multipart([fileOf(3), fileOf(1)]));
  assert.deepEqual(json, { before: 0, onDisk: 'xxx', after: 'changed' });
  await until(() => leftOver().length === 0);
  assert.equal(existsSync(kept.path), false);
  assert.deepEqual(leftOver(), []);
});

test('a body that comes byte by byte is read alike', async (t) => {
  const { app } = await serve(t, { classes: [Echo] });
  const value = '\r\n--bound\r\n';
  const { headers, body: parts } = multipart([
    { name: '名', value: '本' },
    { file: '日.txt', value },
  ]);
  const body = Buffer.concat([Buffer.from('\uFEFF'), parts]);
  const client = await beginPost(t, app, '/files', { ...headers, 'content-length': body.length });
  for (const byte of body) {
    client.socket.write(Buffer.of(byte));
    await sleep(1);
  }
  await until(() => client.received.endsWith('}'));
  const { fields, files } = JSON.parse(client.received.split('\r\n\r\n')[1]);
  assert.deepEqual(
    [fields, files[0].name, files[0].digest],
    [{ 名: '本' }, '日.txt', digest(value)],
  );
});

test('parts are read alike wherever the chunks end, around a preamble and an epilogue', () => {
  const piece = fc.constantFrom('\r\n', '\r', '\n', '--', '-', 'bound', 'ar', 'x');
  const text = fc.array(piece).map((pieces) => pieces.join(''));
  const contents = fc.array(text, { minLength: 1, maxLength: 4 });
  const readsAlike = (values, margin, size) => {
    const { body } = multipart(values.map((value) => ({ value })));
    const whole = Buffer.from(`${margin}\r\n${body}${margin}`);
    const reader = new PartReader('boundary');
    const read = [''];
    for (let at = 0; at < whole.length; at += size) {
      for (const { bytes, isLast } of reader.read(whole.subarray(at, at + size))) {
        read[read.length - 1] += bytes;
        if (isLast) read.push('');
      }
    }
    reader.end();
    assert.deepEqual(read, [...values, '']);
  };
  const sizes = fc.integer({ min: 1, max: 300 });
  fc.assert(fc.property(contents, text, sizes, readsAlike), propertyRuns(300));
});

test('an upload as large as the default limit arrives, whatever its bytes, and no larger', async (t) => {
  const leftOver = watchTemporaryFolder(t);
  const { post } = await serve(t, { classes: [Plain] });
  const limit = 100 * 1024 * 1024;
  const upload = (size) => post('/', multipart([{ file: 'a', value: Buffer.alloc(size, '\r') }]));
  assert.deepEqual((await upload(limit)).json, { plain: limit });
  assert.match((await upload(limit + 1)).json.detail, /limit "upload"/);
  await until(() => leftOver().length === 0);
});

test('a request takes 100 files by default, and no more', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const upload = (count) => post('/files', multipart(Array(count).fill(fileOf(1))));
  assert.equal((await upload(100)).json.files.length, 100);
  assert.match((await upload(101)).json.detail, /limit "files"/);
});

test('saveTo keeps a copy, and one parameter takes one file', async (t) => {
  const { post } = await serve(t, { classes: [Saver] });
  const to = { name: 'to', value: join(folderWith(), 'new/folder/file') };
  assert.deepEqual((await post('/save', multipart([to, fileOf(3)]))).json, { isThere: true });
  assert.equal(readFileSync(to.value, 'utf8'), 'xxx');
  assert.deepEqual((await post('/save', { json: { file: { path: to.value } } })).json, {});
  const { json } = await post('/save', multipart([to, fileOf(1), fileOf(1)]));
  assert.match(json.detail, /"file" takes only one file/);
});

test('each limit holds exactly, and a refusal leaves no file', async (t) => {
  const leftOver = watchTemporaryFolder(t);
  const limits = { upload: 200_000, files: 3, fields: 3, body: 1000 };
  const { post } = await serve(t, { classes: [Echo], limits });
  const framing = multipart([fileOf(0), { name: 'a' }]).body.length;
  const cases = {
    upload: (extra) => [fileOf(100_000), fileOf(100_000 + extra)],
    files: (extra) => Array(3 + extra).fill(fileOf(1)),
    fields: (extra) => [fileOf(1), ...Array(3 + extra).fill({ name: 'a' })],
    body: (extra) => [fileOf(150_000), { name: 'a', value: 'x'.repeat(1000 - framing + extra) }],
  };
  for (const [limit, partsWith] of Object.entries(cases)) {
    assert.equal((await post('/files', multipart(partsWith(0)))).status, 200, limit);
    for (const options of [multipart(partsWith(1)), chunked(multipart(partsWith(1)))]) {
      const { status, json } = await post('/files', options);
      assert.equal(status, limit === 'fields' ? 400 : 413);
      assert.match(json.detail, new RegExp(`limit "${limit}"`));
    }
  }
  assert.match((await post('/files', multipart([fileOf(300_000)]))).json.detail, /limit "upload"/);
  await until(() => leftOver().length === 0);
});

test('a malformed body is refused with the cause', async (t) => {
  const leftOver = watchTemporaryFolder(t);
  const { post } = await serve(t, { classes: [Echo] });
  const good = multipart([fileOf(100_000)]);
  const named = 'Content-Disposition: form-data; name=a';
  for (const [options, detail] of [
    [{ ...good, body: good.body.subarray(0, -20) }, /boundary to the end/],
    [{ ...good, body: String(good.body).replaceAll('\r', '') }, /ends in CRLF/],
    [{ ...good, body: '-' }, /boundary to the end/],
    [{ ...good, headers: { 'content-type': 'multipart/form-data' } }, /no usable boundary/],
    [multipart([fileOf(1), { head: 'Content-Type: text/plain' }]), /has no name/],
    [multipart([{ head: `${named}${'; filename="'.repeat(80_000)}` }]), /name is too long/],
    [multipart([{ type: `a; b="${'x'.repeat(20_000)}` }]), /type is too long/],
    [multipart([{ value: 'a\r\n--boundary \r\n\r\nb' }]), /boundary to the end/],
    [multipart([{ value: 'a\r\n--boundary2' }, fileOf(1)]), /boundary to the end/],
    [multipart([{ head: `${named}\r\nContent-Transfer-Encoding: base64` }]), /base64/],
    [multipart([{ head: `${named}\r\nContent-Transfer-Encoding: x` }]), /transfer-encoding/],
    [multipart([fileOf(1), { name: '__proto__' }]), /not allowed/],
  ]) {
    assert.match((await post('/files', options)).json.detail, detail);
  }
  await until(() => leftOver().length === 0);
});

test('no file outlives a failing handler or a client that goes away', async (t) => {
  const leftOver = watchTemporaryFolder(t);
  const { app, post, logs } = await serve(t, { classes: [Echo, Saver] });
  const { headers, body } = multipart([fileOf(10), fileOf(500_000)]);
  const client = await beginPost(t, app, '/files', { ...headers, 'content-length': body.length });
  client.socket.write(body.subarray(0, 200_000));
  await until(() => leftOver().length === 1);
  client.socket.destroy();
  await until(() => leftOver().length === 0);
  assert.deepEqual(
    logs.filter(({ level }) => level >= 50),
    [],
  );

  assert.equal((await post('/fail', { headers, body })).status, 500);
  await until(() => leftOver().length === 0);
});

test('a handler keeps its files though the client leaves without the answer', async (t) => {
  const leftOver = watchTemporaryFolder(t);
  const steps = [];

  @RequestMapping()
  class Slow {
    @Post()
    async save(@Upload('file') upload: Upload, ctx: Context) {
      steps.push('entered');
      await once(ctx.res, 'close');
      await sleep(100);
      steps.push(await upload.buffer().then(String, String));
    }
  }

  const { app } = await serve(t, { classes: [Slow] });
  const { headers, body } = multipart([fileOf(3)]);
  const client = await beginPost(t, app, '/', { ...headers, 'content-length': body.length });
  client.socket.write(body);
  await until(() => steps.length === 1);
  client.socket.destroy();
  await until(() => steps.length === 2);
  assert.equal(steps[1], 'xxx');
  await until(() => leftOver().length === 0);
});

test("a servlet's multipart-config replaces the limit upload", async (t) => {
  const largest = multipart([fileOf(500), fileOf(400)]);
  const sizes = `<max-file-size>500</max-file-size><max-request-size>${largest.body.length}</max-request-size>`;
  const { post } = await serve(t, { ...servletWith(sizes), limits: { upload: 10 } });
  assert.equal((await post('/in', largest)).status, 200);
  assert.match((await post('/in', multipart([fileOf(501)]))).json.detail, /"a.bin".*max-file-size/);
  const larger = multipart([fileOf(500), fileOf(401)]);
  for (const options of [larger, chunked(larger)]) {
    assert.match((await post('/in', options)).json.detail, /max-request-size/);
  }
});

test('a folder that cannot be written is named, at start-up or in the log', async (t) => {
  const folder = join(folderWith(), 'uploads');
  const options = servletWith(`<location>${folder}</location>`);
  const { post, logs } = await serve(t, options);
  assert.equal((await post('/in', multipart([fileOf(1)]))).status, 200);
  await until(() => readdirSync(folder).length === 0);

  rmSync(folder, { recursive: true });
  writeFileSync(folder, '');
  assert.equal((await post('/in', multipart([fileOf(1)]))).status, 500);
  assert.ok(JSON.stringify(logs).includes(`Uploads cannot be written to ${folder}`));
  const [problem] = await problemsOf(options);
  assert.equal(problem.code, 'upload-folder-unwritable');
  assert.match(problem.message, /is not a folder/);
});

test('an action field picks the route before any file is written', async (t) => {
  const leftOver = watchTemporaryFolder(t);
  const { post } = await serve(t, { classes: [Attach, Plain], limits: { body: 10_000 } });
  const action = { name: 'action', value: 'attach' };
  const large = multipart([action, fileOf(900_000)]);
  assert.equal((await post('/', large)).status, 401);
  assert.deepEqual(leftOver(), []);

  const answerTo = async (options) => (await post('/', { ...options, user: 'editor' })).json;
  assert.deepEqual(await answerTo(large), { size: 900_000 });
  assert.deepEqual(await answerTo(chunked(multipart([fileOf(5), action]))), { size: 5 });
  assert.deepEqual(await answerTo({ form: 'action=attach' }), {});
  assert.deepEqual(await answerTo(multipart([fileOf(900_000)])), { plain: 900_000 });
  assert.match((await answerTo(multipart([fileOf(900_000), action]))).detail, /before the files/);
  assert.deepEqual(await answerTo(chunked({ ...large, body: '' })), {});
});
