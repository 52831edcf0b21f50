import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RequestMapping, Roles } from 'foyer-mvc';
import { assertProblem, Echo, serveXml, statuses } from '../support.js';

@RequestMapping({ action: 'pay' })
@Roles('customer')
class PayByCard {
  handleRequest() {
    return { by: 'card' };
  }
}

@Roles('trusted')
class PayByInvoice {
  handleRequest() {
    return { by: 'invoice' };
  }
}

const properties = (entries) => `<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE properties SYSTEM "properties.dtd">
<properties version="1.0">${entries}</properties>`;

test('an entry maps an action, in the query or in a form', async (t) => {
  const xml = properties('<entry key="echo">controller.handler.Echo</entry>');
  const site = await serveXml(t, xml, { classes: [Echo] });
  assert.equal((await site.get('/?action=echo')).status, 200);
  assert.equal((await site.post('/', { form: { action: 'echo' } })).status, 200);
  assert.equal((await site.get('/?action=other')).status, 404);
  assert.equal((await site.get('/echo')).status, 404);
});

test('it replaces the handler that had the action, and the guards of both apply', async (t) => {
  const xml = properties('<entry key="pay">PayByInvoice</entry>');
  const site = await serveXml(t, xml, { classes: [PayByCard, PayByInvoice] });
  assert.deepEqual(await statuses(site, '/?action=pay', 'customer', 'trusted'), [401, 403, 403]);
  assert.equal((await site.get('/?action=pay', { user: 'customer,trusted' })).json.by, 'invoice');
});

for (const [entries, code, message] of [
  ['<entry key="a">Ecko</entry>', 'unknown-class', /Did you mean "Echo"/],
  ['<entry key="a"/>', 'missing-value', /name of a class/],
  ['<entry>Echo</entry>', 'missing-value', /"key"/],
  ['<entry key="a">Echo</entry><entry key="a">Echo</entry>', 'duplicate-id', /action "a"/],
  ['<comment/><comment/>', 'bad-value', /only one <comment>/],
]) {
  test(`${entries} is a problem`, () =>
    assertProblem(properties(entries), code, message, { classes: [Echo] }));
}
