import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import * as is from 'class-validator';
import { Type, Upload } from 'foyer-mvc';
import { openPage } from '../support/chromium.js';
import { needs } from '../support/needs.js';
import { fieldsOf, serveForm } from './support.js';

class Address {
  @is.Matches(/^\d{5}$/, { message: 'Type five digits.' }) zip!: string;
}

class Line {
  @is.IsInt() @is.Min(1) quantity!: number;
}

class Pet {
  @is.IsInt() version!: number;
  @is.Length(2, 40) name!: string;
  @is.IsEmail() email!: string;
  @is.MinLength(8) password!: string;
  @is.MaxLength(200) @is.NotContains('spam', { message: 'No spam, please.' }) notes!: string;
  @is.Min(0.5) @is.Max(90) weight!: number;
  @is.IsDate() born!: Date;
  @is.IsBoolean() vaccinated!: boolean;
  @is.IsOptional() @is.IsBoolean() insured?: boolean;
  @is.IsIn(['small', 'large']) size!: string;
  @is.IsInt() kind!: number;
  @is.IsIn(['fish', 'meat', 'hay'], { each: true }) foods!: string[];
  @is.IsString({ each: true }) days!: string[];
  @is.IsString({ each: true }) nicknames!: string[];
  @is.ValidateNested() address!: Address;
  @is.ValidateNested() @Type(() => Line) lines!: Line[];
  @is.IsOptional() @Type(() => Upload) photo?: Upload;
}

const fields = fieldsOf(
  ['version', { type: 'hidden' }],
  ['name', { hint: 'As on the collar.' }],
  'email',
  'password',
  ['notes', { type: 'textarea' }],
  'weight',
  'born',
  'vaccinated',
  'insured',
  ['size', { type: 'radio' }],
  ['kind', { options: { 1: 'Cat', 2: 'Dog' } }],
  'foods',
  ['days', { type: 'checkbox', options: ['Monday', 'Friday'] }],
  'nicknames',
  'address.zip',
  'lines[0][quantity]',
  'photo',
);
const stored = { version: 7, name: 'Old', insured: true, days: ['Monday'], nicknames: ['O'] };
const texts = {
  name: `"Rex" <b>&amp; 'ü'`,
  email: 'rex@example.org',
  notes: '\nspam</textarea>\nmore',
  weight: '12.25',
  born: '2020-02-29',
  'address.zip': '12',
  'lines[0][quantity]': '3',
};

/** What the browser would send now. */
function entriesOf(page) {
  return page.evaluate(
    "[...new FormData(document.forms[0])].filter(([, value]) => typeof value === 'string')",
  );
}

async function findingsOf(page) {
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate('axe.run()');
  assert.ok(passes.some(({ id }) => id === 'label'));
  return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`);
}

async function submit(page) {
  const [response] = await Promise.all([page.waitForNavigation(), page.click('button')]);
  return response;
}

test('every kind of control comes back as it was left', needs('chromium'), async (t) => {
  const site = await serveForm(t, Pet, fields, { values: stored });
  const page = await openPage(t);
  await page.goto(site.app.url);
  assert.deepEqual(await findingsOf(page), []);

  for (const [name, text] of Object.entries(texts)) await page.fill(`[name="${name}"]`, text);
  await page.getByLabel('Password').fill('correct horse');
  await page.getByLabel('Vaccinated').check();
  await page.getByLabel('Insured').uncheck();
  await page.getByLabel('large').check();
  await page.getByLabel('Kind').selectOption('Dog');
  await page.getByLabel('Foods').selectOption(['fish', 'hay']);
  await page.getByLabel('Monday').uncheck();
  await page.getByLabel('Nicknames 2').fill('Rexy');
  const photo = { name: 'rex.png', mimeType: 'image/png', buffer: Buffer.from('png') };
  await page.getByLabel('Photo').setInputFiles(photo);
  const isFilled = ([, value]) => value !== '';
  const typed = (await entriesOf(page)).filter(isFilled);

  assert.equal((await submit(page)).status(), 422);
  const withoutPassword = typed.filter(([name]) => name !== 'password');
  assert.deepEqual((await entriesOf(page)).filter(isFilled), withoutPassword);
  await page.waitForFunction('document.activeElement !== document.body');
  const focused = await page.evaluate(`(({ name, ariaInvalid, ariaDescribedByElements: notes }) =>
    [name, ariaInvalid, ...notes.map((note) => note.textContent)])(document.activeElement)`);
  assert.deepEqual(focused, ['notes', 'true', 'No spam, please.']);
  assert.deepEqual(await findingsOf(page), []);

  await page.getByLabel('Password').fill('correct horse');
  await page.getByLabel('Notes').fill('Fine');
  await page.getByLabel('Zip').fill('12345');
  await page.getByLabel('Photo').setInputFiles(photo);
  const { photo: upload, ...saved } = await (await submit(page)).json();
  assert.equal(upload.name, 'rex.png');
  assert.deepEqual(saved, {
    version: 7,
    name: texts.name,
    email: texts.email,
    password: 'correct horse',
    notes: 'Fine',
    weight: 12.25,
    born: '2020-02-29T00:00:00.000Z',
    vaccinated: true,
    insured: false,
    size: 'large',
    kind: 2,
    foods: ['fish', 'hay'],
    days: [],
    nicknames: ['O', 'Rexy'],
    address: { zip: '12345' },
    lines: [{ quantity: 3 }],
  });
});
