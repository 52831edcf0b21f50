import assert from 'node:assert/strict';
import { browser, send } from '../support/http.js';
import { address } from './running-shop.js';

/** Signs up at `url`. The header stands in for a proxy where a test talks to an instance. */
export async function newCustomer(url, name, ca) {
  const headers = { ...browser, 'x-forwarded-proto': 'https' };
  const form = { name, email: `${name}@example.com`, password: 'long enough' };
  const { status, cookie } = await send(url, 'POST', '/sign-up', { headers, form, ca });
  assert.equal(status, 303);

  const options = { headers: { ...headers, cookie }, ca };
  return {
    name,
    get: (path, to = url) => send(to, 'GET', path, options),
    post: (path, form, to = url) => send(to, 'POST', path, { ...options, form }),
  };
}

/** What a browser would send from the checkout page. */
export function checkoutForm(page, recipient = address.recipient) {
  const [, basketId] = /name="basketId" value="([^"]+)"/.exec(page.text);
  return { ...address, recipient, basketId };
}
