import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { needsDialect, pagesDialect } from '../support/extensions.js';
import { needs } from '../support/needs.js';
import { follow, logInAsAdmin, startShop, submit, visit } from './running-shop.js';

const inChromium = (name, run) => test(name, needs('chromium'), run);
const withEvents = (name, run) =>
  test(name, { ...needs('chromium'), ...needsDialect(pagesDialect) }, run);
const textOf = (page, selector) => page.locator(selector).innerText();
const namesOn = (page) => page.locator('.card-name').allInnerTexts();
const add = (page, name) => page.getByLabel(`Add ${name} to the basket`).click();
const countBecomes = (page, count) => page.locator(`#basket-count:text-is("${count}")`).waitFor();

inChromium('a bad form comes back with its values and messages, and is corrected', async (t) => {
  const { page, complaints } = await visit(t, await startShop(t));
  await follow(page, 'link', 'Browse the shop');
  await follow(page, 'link', 'Oak stool');
  assert.equal(await textOf(page, '.price'), '$119.00');

  await logInAsAdmin(page);
  await follow(page, 'link', 'Add a product');
  await submit(page, 'Add the product', { Description: 'Coir,\n"thick".', Price: 'cheap' });
  assert.equal(await page.getByLabel('Description').inputValue(), 'Coir,\n"thick".');
  assert.equal(await page.getByLabel('Price').inputValue(), 'cheap');
  assert.deepEqual(await page.locator('.error').allInnerTexts(), [
    'Give it a name.',
    'Enter a price such as 24.50.',
  ]);
  await page.locator('#name[aria-invalid]:focus').waitFor();

  const buffer = await page.screenshot({ clip: { x: 0, y: 0, width: 64, height: 64 } });
  await page
    .getByLabel('Picture')
    .setInputFiles({ name: '玄関.png', mimeType: 'image/png', buffer });
  await submit(page, 'Add the product', { Name: 'Doormat', Price: '19.99' });
  assert.equal(await textOf(page, '.notice'), 'The product is now in the shop.');
  assert.equal(await textOf(page, '.price'), '$19.99');
  assert.equal(await page.getByAltText('Doormat').evaluate((image) => image.naturalWidth), 64);
  assert.deepEqual(complaints, []);
});

inChromium('an admin edits a product, which keeps its picture', async (t) => {
  const { page, complaints } = await visit(t, await startShop(t));
  await logInAsAdmin(page);
  await page.goto('/products/7');
  await follow(page, 'link', 'Edit this product');
  assert.equal(await page.getByLabel('Price').inputValue(), '28.50');

  await submit(page, 'Save the changes', { Name: 'Blue "vase"', Price: '' });
  assert.equal(await textOf(page, '.error'), 'Enter a price such as 24.50.');
  await submit(page, 'Save the changes', { Price: '30' });
  assert.match(await textOf(page, 'main'), /are saved.*Blue "vase".*\$30\.00.*Dipped in/s);
  assert.match(await page.getByAltText('Blue "vase"').getAttribute('src'), /vase\.svg/);
  assert.deepEqual(complaints, []);
});

for (const FOYER_CONFIG of ['', 'deploy/production.xml']) {
  inChromium(`a newcomer signs up and checks out, with "${FOYER_CONFIG}"`, async (t) => {
    const { page, complaints } = await visit(t, await startShop(t, { FOYER_CONFIG }));
    const account = { 'E-mail address': 'first@example.com', Password: 'long enough' };
    await add(page, 'Dome lamp');
    await add(page, 'Rubber plant');
    await countBecomes(page, 2);
    await follow(page, 'link', 'Basket 2');
    await follow(page, 'button', 'One Rubber plant more');
    assert.equal(await textOf(page, '#total'), '$157.00');

    await follow(page, 'link', 'Check out');
    await follow(page, 'link', 'Create an account');
    await submit(page, 'Create my account', { Name: 'First customer', ...account });
    assert.match(page.url(), /^https:.*\/checkout$/);
    await submit(page, 'Place the order', { Street: '1 Main St', Postcode: '12345', Town: 'Town' });
    assert.match(await textOf(page, 'main'), /on its way to First customer.*\$157\.00/s);
    assert.equal(await textOf(page, '#basket-count'), '0');

    const receipt = page.url();
    await follow(page, 'button', 'Log out');
    assert.equal(await textOf(page, '.notice'), 'You are logged out.');
    await page.goto(receipt);
    await submit(page, 'Log in', account);
    assert.equal(await textOf(page, 'h1'), 'Thank you');
    assert.deepEqual(complaints, []);
  });
}

withEvents('search and the basket update in place, and names stay text', async (t) => {
  const { page, complaints } = await visit(t, await startShop(t));
  const name = `<img src=x onerror="alert('x')"> "$&" #{count}`;
  await logInAsAdmin(page);
  await follow(page, 'link', 'Add a product');
  await submit(page, 'Add the product', { Name: name, Description: name, Price: '1' });
  assert.equal(await textOf(page, 'h1'), name);
  await follow(page, 'button', 'Log out');

  const policy = (await page.goto('/products')).headers()['content-security-policy'];
  assert.match(policy, /script-src 'self';/);
  page.on('framenavigated', () => complaints.push('The page was reloaded.'));
  await page.getByRole('searchbox').pressSequentially('onerror');
  await page.locator('.card:only-child').waitFor();
  assert.deepEqual(await namesOn(page), [name]);

  await add(page, name);
  await countBecomes(page, 1);
  assert.equal(await textOf(page, '#toast'), `${name} is in your basket.`);
  assert.equal(await page.locator('img[src=x]').count(), 0);
  assert.deepEqual(complaints, []);
});

inChromium('search and the basket work without JavaScript', async (t) => {
  const { page } = await visit(t, await startShop(t), { javaScriptEnabled: false });
  await follow(page, 'link', 'Products');
  await submit(page, 'Search', { 'Search the products': 'lamp' });
  await follow(page, 'button', 'Add Dome lamp to the basket');

  assert.deepEqual(await namesOn(page), ['Dome lamp']);
  assert.equal(await textOf(page, '.notice'), 'Dome lamp is in your basket.');
  assert.equal(await textOf(page, '#basket-count'), '1');
});

inChromium('a form posted from another origin is refused', async (t) => {
  const shop = await startShop(t);
  const { page } = await visit(t, shop);
  await logInAsAdmin(page);
  // Another port of the same host, so the browser does send the admin's cookie.
  const other = createServer((_request, response) => {
    response.setHeader('content-type', 'text/html');
    response.end(`<form method="post" action="${shop.url}/products/new">
      <input name="name" value="Forged"><input name="description" value="Forged">
      <input name="price" value="1"><button>Send</button></form>`);
  });
  await once(other.listen(0, '127.0.0.1'), 'listening');
  t.after(() => other.close().closeAllConnections());

  await page.goto(`http://localhost:${other.address().port}/`);
  const answered = page.waitForResponse(`${shop.url}/products/new`);
  await follow(page, 'button', 'Send');
  assert.equal((await answered).status(), 403);
  assert.equal((await page.goto('/products/9')).status(), 404);
});

/** Follows every link, and checks pictures and the layout on the way. Gives the URLs that it saw. */
async function crawl(page) {
  const urls = new Set(['/']);
  for (const url of urls) {
    const response = await page.goto(url);
    assert.equal(response.status(), 200, url);
    const { links, brokenImages, overflows } = await page.evaluate(() => ({
      links: [...document.links].map((link) => link.pathname + link.search),
      brokenImages: [...document.images].filter((image) => image.naturalWidth === 0).length,
      overflows: document.documentElement.scrollWidth > innerWidth,
    }));
    assert.equal(brokenImages, 0, url);
    assert.ok(!overflows || url.startsWith('/api/'), `${url} is wider than the screen`);
    for (const link of links) urls.add(link);
  }
  return [...urls];
}

withEvents('as deployed, every link follows the moved routes, on a phone', async (t) => {
  const shop = await startShop(t, { FOYER_CONFIG: 'deploy/production.xml,deploy/banner.xml' });
  const { page, complaints } = await visit(t, shop, { viewport: { width: 360, height: 740 } });
  const banner = await page.evaluate(() => getComputedStyle(document.body, '::before').content);
  assert.match(banner, /Gift wrapping is free/);

  const forStrangers = await crawl(page);
  await page.goto('/');
  await logInAsAdmin(page);
  await add(page, 'Dome lamp');
  await countBecomes(page, 1);
  const forAdmins = await crawl(page);

  for (const url of ['/catalog', '/catalog/8', '/cart', '/account/login', '/account/new']) {
    assert.ok(forStrangers.includes(url), url);
  }
  for (const url of ['/catalog/new', '/admin?action=people', '/api/products', '/checkout']) {
    assert.deepEqual([forStrangers.includes(url), forAdmins.includes(url)], [false, true], url);
  }
  assert.equal((await page.goto('/products')).status(), 404);
  assert.deepEqual(complaints, []);
});
