import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { validators } from 'foyer-mvc';
import { XmlDocument, XmlValidateError, XsdValidator } from 'libxml2-wasm';
import { problemsOfXml } from '../support.js';
import { blocksIn, readManual } from '../../project/manual.js';

const schema = XmlDocument.fromBuffer(
  readFileSync(new URL(import.meta.resolve('foyer-mvc/foyer.xsd'))),
);
const validator = XsdValidator.fromDoc(schema);
const find = (path) => schema.find(path, { xs: 'http://www.w3.org/2001/XMLSchema' });
const valuesAt = (path) => find(path).map((node) => node.content);

function schemaAccepts(xml) {
  const document = XmlDocument.fromString(xml);
  try {
    validator.validate(document);
    return true;
  } catch (error) {
    if (error instanceof XmlValidateError) return false;
    throw error;
  } finally {
    document.dispose();
  }
}

/** What the reader says of a file. A second, broken file keeps the application from starting. */
async function readerProblems(xml) {
  const problems = await problemsOfXml(xml, { files: { 'WEB-INF/web.xml': '' } });
  return problems.filter(({ place }) => place.startsWith('foyer.xml'));
}

const attributesOf = (type) => [
  ...find(`//xs:complexType[@name="${type}"]/xs:attribute`),
  ...find(`//xs:attributeGroup[@name=//xs:complexType[@name="${type}"]/xs:attributeGroup/@ref]/*`),
];
const nameOf = (node) => node.attr('name').value;

/** Every place at which the schema has an element. */
function* placesBelow(path, type) {
  const own = `//xs:complexType[@name="${type}"]`;
  const children = find(`${own}//xs:element | //xs:group[@name=${own}//xs:group/@ref]//xs:element`);
  yield { path, attributes: attributesOf(type), children: children.map(nameOf) };
  for (const child of children) {
    yield* placesBelow([...path, nameOf(child)], child.attr('type').value);
  }
}

/** A file whose second line is an element at this path. */
function fileWith(path, attributes, content = '') {
  const element = `\n<${path.at(-1)} ${attributes}>${content}</${path.at(-1)}>`;
  return path.slice(0, -1).reduceRight((inner, name) => `<${name}>${inner}</${name}>`, element);
}

/** For a name that resembles none, the reader lists those that it takes. */
function namesTaken(problems, code) {
  const list = /It takes:? (.*)\.$/.exec(problems.find((each) => each.code === code).message)[1];
  return list === 'none' ? [] : list.split(', ').sort();
}

for (const { path, attributes, children } of placesBelow(['foyer'], 'foyer')) {
  test(`the schema and the reader agree on ${path.join('/')}`, async () => {
    const problems = await readerProblems(fileWith(path, 'zzzzzzzz=""', '<zzzzzzzz/>'));
    assert.deepEqual(namesTaken(problems, 'unknown-attribute'), attributes.map(nameOf).sort());
    assert.deepEqual(namesTaken(problems, 'unknown-element'), children.toSorted());

    // A removal needs the fewest attributes.
    const least = attributes.map(nameOf).includes('remove') ? 'remove="true"' : '';
    const demanded = (await readerProblems(fileWith(path, least)))
      .filter(({ place }) => place.startsWith('foyer.xml:2:'))
      .flatMap(({ message }) => /needs the attribute "(\w+)"\./.exec(message)?.[1] ?? []);
    const required = attributes.filter((node) => node.attr('use')?.value === 'required');
    assert.deepEqual(demanded.sort(), required.map(nameOf).sort());
  });
}

const valueCases = [
  ['<foyer version="@"/>', ['1', '1.0'], ['2', '1.1', '0', 'one', '']],
  ['<foyer urlRewriting="@"/>', ['true', ' FALSE ', '${env.UNSET:true}'], ['1', 'yes', '']],
  ['<foyer httpsPort="@"/>', ['1', ' 65535', '${env.UNSET:443}'], ['0', '65536', '4e2', '']],
  ['<foyer><url id="a" url="/" protocol="@"/></foyer>', ['http', 'HTTPS'], ['ftp', '']],
  ['<foyer><url id="@" url="/"/></foyer>', ['a'], ['', ' ']],
  [
    '<foyer><guard role="a" pattern="@"/></foyer>',
    ['/', '/*', '/a', '/a/', '/a/b/*', '*.do', '/a:b', '/a%20b'],
    [
      'a',
      '/a*',
      '/*/a',
      '//a',
      '/a/*.do',
      '*.a.b',
      '*',
      '/a/:id',
      '/a/{id}/*',
      '/?action=a',
      '/a;b',
    ],
  ],
];
for (const [template, good, bad] of valueCases) {
  test(`the schema and the reader take the same values in ${template}`, async () => {
    for (const value of [...good, ...bad]) {
      const xml = template.replace('@', () => value);
      const verdicts = [schemaAccepts(xml), (await readerProblems(xml)).length === 0];
      assert.deepEqual(verdicts, [good.includes(value), good.includes(value)], xml);
    }
  });
}

test('the schema lists exactly the named validators', () => {
  const listed = valuesAt('//xs:simpleType[@name="validator"]//xs:enumeration/@value');
  assert.deepEqual(listed.sort(), Object.keys(validators).sort());
});

test('every element and attribute has a description', () => {
  assert.ok(find('//xs:element | //xs:attribute').length > 50);
  assert.deepEqual(valuesAt('(//xs:element | //xs:attribute)[not(xs:annotation/*)]/@name'), []);
});

test('the schema accepts the examples in the manual', async () => {
  const examples = blocksIn(await readManual(), 'xml').filter(({ value }) =>
    /^<foyer\b/m.test(value),
  );
  assert.ok(examples.length > 15);
  const refused = examples.filter(({ value }) => !schemaAccepts(value));
  assert.deepEqual(
    refused.map(({ place }) => place),
    [],
  );
});
