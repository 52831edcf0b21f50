import assert from 'node:assert/strict';
import { test } from 'node:test';
import { admin, openShop } from './open-shop.js';

const doormat = { name: 'Doormat', description: 'Coir.', price: '19.99' };
const png = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex');
const namesIn = (products: unknown) => (products as { name: string }[]).map(({ name }) => name);

test('a search finds every word, in any case, and takes no wildcards', async (t) => {
  const shop = await openShop(t);
  const search = async (q: string) => namesIn((await shop.get(`/products?q=${q}`)).model?.products);

  assert.equal((await search('')).length, 8);
  assert.deepEqual(await search('OAK+three'), ['Oak stool', 'Peg rail']);
  assert.deepEqual(await search('%25'), []);
});

test('the gifts come cheapest first', async (t) => {
  const page = await (await openShop(t)).get('/?action=gifts');

  const gifts = ['Stoneware vase', 'Rubber plant', 'Peg rail', 'Storm umbrella'];
  assert.deepEqual(namesIn(page.model?.products), gifts);
});

test('an unknown product is a 404, and an id that is no number a 400', async (t) => {
  const shop = await openShop(t);
  const unknown = await shop.get('/products/999');
  const malformed = await shop.get('/products/lamp');

  assert.deepEqual([unknown.status, unknown.view], [404, 'errors/404']);
  assert.deepEqual([malformed.status, malformed.view], [400, 'error']);
});

test('only an admin adds products', async (t) => {
  const shop = await openShop(t);
  const customer = shop.as({ id: 2, roles: ['customer'] });

  assert.equal((await shop.post('/products/new', { form: doormat })).headers.location, '/login');
  assert.equal((await customer.post('/products/new', { form: doormat })).status, 403);
  assert.equal((await shop.get('/products/9')).status, 404);
});

test('a price is kept in exact cents, however it is typed', async (t) => {
  const shop = (await openShop(t)).as(admin);

  for (const [price, cents] of Object.entries({ '19.99': 1999, ' $7 ': 700, '0,5': 50 })) {
    const page = await shop.post('/products/new', { form: { ...doormat, price }, follow: true });
    assert.equal((page.model?.product as { priceCents: number }).priceCents, cents);
  }
  for (const price of ['', '0.00', '-1', '1,000', '1e3', '123456']) {
    const page = await shop.post('/products/new', { form: { ...doormat, price } });
    assert.equal(page.status, 422, price);
    assert.match(page.text, /Enter a price such as/);
  }
});

test('a picture is served as what it is, whatever it claimed to be', async (t) => {
  const shop = (await openShop(t)).as(admin);
  const picture = new File([png], '../page.html', { type: 'text/html' });
  await shop.post('/products/new', { form: doormat, files: { picture } });

  const { headers, bytes } = await shop.get('/products/9/picture');
  assert.equal(headers['content-type'], 'image/png');
  assert.equal(headers['x-content-type-options'], 'nosniff');
  assert.deepEqual(bytes, png);
});

test('a file that is no picture, or too large, adds no product', async (t) => {
  const shop = (await openShop(t)).as(admin);

  for (const parts of [['<svg onload="alert(1)"/>'], [png, Buffer.alloc(5 * 1024 * 1024)]]) {
    const picture = new File(parts, 'picture.png', { type: 'image/png' });
    const page = await shop.post('/products/new', { form: doormat, files: { picture } });
    assert.equal(page.status, 422);
    assert.match(page.text, /value="Doormat".*Choose a PNG, JPEG or WebP/s);
  }
  assert.equal((await shop.get('/products/9')).status, 404);
});

test('only an admin edits a product, in a form that shows its values', async (t) => {
  const shop = await openShop(t);
  const customer = shop.as({ id: 2, roles: ['customer'] });
  const editor = shop.as(admin);

  assert.equal((await customer.get('/products/7/edit')).status, 403);
  assert.equal((await customer.post('/products/7/edit', { form: doormat })).status, 403);
  assert.doesNotMatch((await customer.get('/products/7')).text, /Edit this product/);
  assert.match((await editor.get('/products/7/edit')).text, /"Stoneware vase".*Dipped.*"28\.50"/s);
  assert.equal((await editor.post('/products/9/edit', { form: doormat })).status, 404);

  const refused = await editor.post('/products/7/edit', { form: { ...doormat, price: 'cheap' } });
  assert.equal(refused.status, 422);
  assert.match(refused.text, /action="\/products\/7\/edit".*"Doormat".*"cheap".*Enter a price/s);

  const saved = await editor.post('/products/7/edit', { form: doormat, follow: true });
  const expected = { id: 7, name: 'Doormat', description: 'Coir.', priceCents: 1999 };
  assert.deepEqual(saved.model?.product, { ...expected, drawing: 'vase' });
  assert.deepEqual(namesIn((await shop.get('/api/products?q=coir')).json), ['Doormat']);
});

test('an edit keeps the picture or replaces it, and a browser sees which', async (t) => {
  const shop = (await openShop(t)).as(admin);
  const edit = (bytes?: typeof png) =>
    shop.post('/products/7/edit', {
      form: doormat,
      files: bytes && { picture: new File([bytes], 'picture') },
      follow: true,
    });
  assert.match((await edit(png)).text, /src="\/products\/7\/picture"/);
  const headers = { 'if-none-match': String((await shop.get('/products/7/picture')).headers.etag) };

  await edit();
  assert.equal((await edit(Buffer.from('no picture'))).status, 422);
  assert.equal((await shop.get('/products/7/picture', { headers })).status, 304);

  const jpeg = Buffer.from('ffd8ffe0', 'hex');
  await edit(jpeg);
  const replaced = await shop.get('/products/7/picture', { headers });
  assert.deepEqual([replaced.headers['content-type'], replaced.bytes], ['image/jpeg', jpeg]);
});

test('the API reads for anyone, and writes valid products for an admin', async (t) => {
  const shop = await openShop(t);
  const json = { name: 'Doormat', description: 'Coir.', priceCents: 1999 };

  assert.equal((await shop.post('/api/products', { json })).status, 401);
  const bad = await shop.as(admin).post('/api/products', { json: { name: ' ', priceCents: 1.5 } });
  const { errors } = bad.json as { errors: object };
  assert.deepEqual(Object.keys(errors).sort(), ['description', 'name', 'priceCents']);

  const added = await shop.as(admin).post('/api/products', { json });
  assert.deepEqual([added.status, added.headers.location], [201, '/api/products/9']);
  assert.deepEqual((await shop.get('/api/products/9')).json, { id: 9, ...json });
  assert.deepEqual((await shop.get('/api/products?q=coir')).json, [{ id: 9, ...json }]);
});
