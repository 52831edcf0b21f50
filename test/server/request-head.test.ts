import assert from 'node:assert/strict';
import { test } from 'node:test';
import { handlerOf } from '../support/handler.js';
import { serve } from '../support/serve.js';
import { openWire } from './wire.js';

const post = 'POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding:';
const cases = [
  ['GET / HTTP/1.1\r\nHost: a\r\nhOST: b', 400, /more than one Host/],
  ['GET / HTTP/1.0\r\nHost: a\r\nHost: a', 400, /more than one Host/],
  ['GET / HTTP/1.1\r\nHost: a/b', 400, /Host header is not valid/],
  ['GET / HTTP/1.1\r\nHost: u@a', 400, /Host header is not valid/],
  ['GET / HTTP/1.1\r\nHost: a:b', 400, /Host header is not valid/],
  ['GET / HTTP/1.1\r\nHost: [::1]:80\r\nX: host', 200, /"\[::1\]:80"/],
  ['GET / HTTP/1.1\r\nHost: my_service', 200, /"my_service"/],
  ['GET HTTP://b.example:81/?q HTTP/1.1\r\nHost: a', 200, /"b.example:81"/],
  ['GET http://b.example HTTP/1.0', 200, /"b.example"/],
  ['GET http://u@b.example/ HTTP/1.1\r\nHost: a', 400, /no user name/],
  ['GET http:/// HTTP/1.1\r\nHost: a', 400, /valid host/],
  ['OPTIONS * HTTP/1.1\r\nHost: a', 200, /Content-Length: 0/],
  ['GET * HTTP/1.1\r\nHost: a', 400, /must start with/],
  [`${post} Chunked`, 200, /"a"/],
  [`${post} gzip, chunked`, 501, /use Content-Encoding/],
  [`${post} gzip\r\nTransfer-Encoding: chunked`, 501, /use Content-Encoding/],
  [`${post} gzip`, 400, /chunked|not valid HTTP/],
  ['POST / HTTP/1.0\r\nTransfer-Encoding: chunked', 400, /Transfer-Encoding/],
];

test("a request's host, target and framing are held to RFC 9112", async (t) => {
  const site = await serve(t, { classes: [handlerOf((ctx) => ({ host: ctx.host }))] });
  for (const [head, status, pattern] of cases) {
    const wire = await openWire(t, site.app.url);
    const body = head.startsWith('POST') ? '0\r\n\r\n' : '';
    wire.write(`${head}\r\nConnection: close\r\n\r\n${body}`);
    const answer = await wire.closed;
    assert.equal(Number(answer.split(' ')[1]), status, head);
    assert.match(answer, pattern, head);
  }
});
