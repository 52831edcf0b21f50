import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { parse, serialize } from 'parse5';
import { ByteSplicer } from '#src/extensions/page-injection/splice-bytes.js';
import { TextSplicer } from '#src/extensions/page-injection/splice-text.js';
import { propertyRuns } from '../../support/needs.js';

const tag = '<meta name="added">';

const pieces = fc.constantFrom(
  ...['<!doctype html>', '<?xml version="1.0"?>', '<html>', '<HTML lang=ja>', '<head>', '<HEAD >'],
  ...['</head>', '</HeAd\n>', '<body>', '<p>', '</p>', '<template>', '</template>', '<svg>'],
  ...['<title>', '</title>', '<script>', '</script>', '<style>', '</style>', '<!--', '-->'],
  ...['<noscript>', '</noscript>', '<meta charset=x>', '<link href="</head>">', '<a b="', '<', '>'],
  ...['<title>あ</head></title>', '<!-- </head> -->', '<script><!--<script></script>--></script>'],
  ...['<meta content="あ樹表">', ' ', '\r\n', '\n', '&amp;', '&', 'text', '日本', '\0'],
);
const pagesOf = (piece) => fc.array(piece, { maxLength: 14, size: 'max' }).map((p) => p.join(''));
const pages = pagesOf(fc.oneof({ weight: 20, arbitrary: pieces }, fc.constant('😀')));
const chunkSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

function spliceInChunks(bytes, sizes, contentType) {
  const splicer = new ByteSplicer(tag, contentType);
  const output = [];
  for (let start = 0, index = 0; start < bytes.length; index++) {
    const end = start + sizes[index % sizes.length];
    output.push(splicer.write(bytes.subarray(start, end), false));
    start = end;
  }
  return Buffer.concat([...output, splicer.write(Buffer.alloc(0), true)]);
}

test('the tag lands in the head, and the page is otherwise as it was', () => {
  const splicer = new TextSplicer();
  const withoutBlanks = (html) => html.replace(/\s/g, '');
  const property = fc.property(pages, (page) => {
    const spliced = splicer.splice(page, tag);
    assert.equal(spliced.replace(tag, ''), page);

    const document = parse(spliced);
    const html = document.childNodes.find((node) => node.nodeName === 'html');
    const head = html.childNodes.find((node) => node.nodeName === 'head');
    assert.ok(head.childNodes.some((node) => node.attrs?.[0]?.value === 'added'));
    // A tag opens an implied head, which then takes in the comments that follow.
    const shapeOf = (tree) => withoutBlanks(serialize(tree).replace(/<!--[^]*?-->/g, ''));
    assert.equal(shapeOf(document).replace(withoutBlanks(tag), ''), shapeOf(parse(page)));
  });
  fc.assert(property, propertyRuns(2000));
});

test('a remembered head gives the same page as a new one', () => {
  const experienced = new TextSplicer();
  const property = fc.property(pages, pages, pages, (start, first, second) => {
    for (const page of [start + first, start + second]) {
      assert.equal(experienced.splice(page, tag), new TextSplicer().splice(page, tag));
    }
  });
  fc.assert(property, propertyRuns(2000));
});

for (const [charset, mark] of [
  ['utf-8', ''],
  ['utf-8', '\uFEFF'],
  ['utf-16le', ''],
  ['utf-16le', '\uFEFF'],
  ['utf-16be', ''],
  ['utf-16be', '\uFEFF'],
  ['shift_jis', ''],
]) {
  test(`chunks of ${charset}${mark && ' with a mark'} give the same page as a string`, () => {
    const contentType = `text/html; charset=${mark ? 'windows-1252' : charset}`;
    const source = charset === 'shift_jis' ? pagesOf(pieces) : pages;
    const property = fc.property(source, chunkSizes, (page, sizes) => {
      assert.deepEqual(
        spliceInChunks(iconv.encode(mark + page, charset), sizes, contentType),
        iconv.encode(new TextSplicer().splice(mark + page, tag), charset),
      );
    });
    fc.assert(property, propertyRuns(500));
  });
}

test('a head longer than any buffer is found in chunks as in a string', () => {
  const lengths = fc.integer({ min: 4000, max: 200_000 });
  const property = fc.property(lengths, lengths, (length, size) => {
    const head = `<head><script>${'é</head>\r\n'.repeat(length / 10)}</script>`;
    const page = `${head}</head><body>`;
    const expected = `${head}${tag}</head><body>`;
    assert.equal(new TextSplicer().splice(page, tag), expected);
    assert.equal(spliceInChunks(Buffer.from(page), [size], 'text/html').toString(), expected);
  });
  fc.assert(property, propertyRuns(10));
});

test('the bytes of ISO-2022-JP characters are not taken for markup', () => {
  const head = '<head><meta content="\x1b$B$">e\x1b(B">';
  const property = fc.property(chunkSizes, (sizes) => {
    const spliced = spliceInChunks(Buffer.from(`${head}</head>`), sizes, 'text/html');
    assert.equal(spliced.toString(), `${head}${tag}</head>`);
  });
  fc.assert(property, propertyRuns(50));
});
