import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Get, RequestMapping, Roles, Service, Setting } from 'foyer-mvc';
import { testApp } from 'foyer-mvc/testing';
import { postConstruct } from 'inversify';
import { applicationWith, foyer } from '../cli/support.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { problemsOf, serve } from '../support/serve.js';

@Service()
class Mailer {
  constructor(@Setting('smtpUrl') readonly url: string = 'none') {}

  @postConstruct()
  connect() {
    if (this.url === 'down') throw new Error('The real one was built.');
  }

  send() {
    return 'smtp';
  }
}

class LogMailer {
  count = 0;
  send = () => `log ${++this.count}`;
}

@RequestMapping('/mail')
class Mails {
  constructor(readonly mailer: Mailer) {}

  @Get()
  send() {
    return { by: this.mailer.send() };
  }
}

const classes = [Mails, LogMailer];
const swap = '<service type="Mailer" class="LogMailer"/>';
const xml = (...lines) => ({ 'foyer.xml': ['<foyer>', ...lines, '</foyer>'].join('\n') });
const bind = (container) => container.bind(Mailer).toConstantValue({ send: () => 'bound' });
const sender = async (site) => (await site.get('/mail')).json.by;
const warningsOf = ({ logs }) => logs.filter(({ level }) => level === 40).map(({ msg }) => msg);

test('whoever asks for the type gets the class, and the original is never built', async (t) => {
  const files = xml(swap, '<parameter name="smtpUrl" value="down"/>');
  const site = await serve(t, { classes: [...classes, Mailer], files });

  assert.equal(await sender(site), 'log 1');
  assert.equal(site.app.container.get(Mailer).send(), 'log 2');
  assert.deepEqual(warningsOf(site), []);
});

test('it wins over bind, except in testApp', async (t) => {
  const root = folderWith(xml(swap));
  const [bound, unbound] = [
    await testApp({ root, classes, bind }),
    await testApp({ root, classes }),
  ];
  t.after(() => Promise.all([bound.close(), unbound.close()]));

  assert.equal(await sender(await serve(t, { root, classes, bind })), 'log 1');
  assert.deepEqual([await sender(bound), await sender(unbound)], ['bound', 'log 1']);
});

test('a later file wins, and may bring the original back', async (t) => {
  const files = { ...xml(swap), 'b.xml': '<foyer><service type="Mailer" class="Mailer"/></foyer>' };
  const site = await serve(t, { classes, files, config: ['foyer.xml', 'b.xml'] });
  assert.equal(await sender(site), 'smtp');
});

test('an abstract class may be swapped, and an undecorated class takes its scope', async (t) => {
  abstract class Counter {}
  @Service({ scope: 'request' })
  class Real extends Counter {
    constructor(@Setting('unset') readonly unset: string) {
      super();
    }
    next() {}
  }
  class Plain {
    count = 0;
    next() {
      return ++this.count;
    }
  }
  @RequestMapping('/count')
  class Counts {
    constructor(readonly counter: Counter) {}
    @Get()
    show() {
      return [this.counter.next(), this.counter.next()];
    }
  }
  const options = {
    classes: [Counts, Real, Plain, LogMailer],
    bind: (container) => container.bind(Counter).to(Real),
  };
  const site = await serve(t, {
    ...options,
    files: xml('<service type="Counter" class="Plain"/>'),
  });
  await site.get('/count');
  assert.deepEqual((await site.get('/count')).json, [1, 2]);

  const files = xml('<service type="Counter" class="LogMailer"/>');
  assert.match((await problemsOf({ ...options, files }))[0].message, /lacks next\(\)/);
});

test('a swap holds where another identifier is bound to the original', async (t) => {
  abstract class Sender {}
  @Service({ scope: 'request' })
  class OwnMailer extends LogMailer {}
  @RequestMapping('/mail')
  class Sending {
    constructor(readonly sender: Sender) {}
    @Get() send() {
      return { by: this.sender.send() };
    }
  }
  for (const [replacement, second] of [
    [LogMailer, 'log 2'],
    [OwnMailer, 'log 1'],
  ]) {
    const site = await serve(t, {
      classes: [Sending, Mailer, replacement],
      files: xml(
        `<service type="Mailer" class="${replacement.name}"/>`,
        '<parameter name="smtpUrl" value="down"/>',
      ),
      bind: (container) => container.bind(Sender).to(Mailer),
    });
    assert.deepEqual([await sender(site), await sender(site)], ['log 1', second]);
  }
});

test('visitors do not come to share a session or request service', async (t) => {
  for (const scope of ['session', 'request']) {
    @Service({ scope })
    class Cart {
      items = [];
    }
    @Service()
    class GiftCart extends Cart {}
    @RequestMapping('/cart')
    class Carts {
      constructor(readonly cart: Cart) {}
      @Get() add() {
        return [this.cart.constructor.name, this.cart.items.push(1)];
      }
    }
    const files = xml('<service type="Cart" class="GiftCart"/>');
    const { get } = await serve(t, { classes: [Carts, Cart, GiftCart], files });
    await get('/cart');
    assert.deepEqual((await get('/cart')).json, ['GiftCart', 1]);
  }
});

test("a handler's stand-in does not lose its guards", async (t) => {
  @RequestMapping('/plain')
  class Plain {
    @Get() show() {}
  }
  @RequestMapping('/secret')
  class Secret extends Plain {
    @Roles('admin') show() {
      return { secret: true };
    }
  }
  const classes = [Plain, Secret];
  const standIn = '<service type="Plain" class="Secret"/>';
  const [problem, other] = await problemsOf({ classes, files: xml(standIn) });
  assert.match(problem.message, /^Secret.show has "role.*admin.*<request ref="Plain.show">/);
  assert.deepEqual([problem.place, other], ['foyer.xml:2:23', undefined]);

  const guard = '<request ref="Plain.show"><security role="admin"/></request>';
  const { get } = await serve(t, { classes, files: xml(standIn, guard) });
  assert.equal((await get('/plain')).status, 401);
  assert.deepEqual((await get('/plain', { user: 'admin' })).json, { secret: true });
});

test('a missing method stops the start, unless it may be a private one', async (t) => {
  class Store {
    load() {
      return this.parse();
    }
    save() {}
    private parse() {}
  }
  class ReadOnly {
    load() {}
  }
  class Whole extends ReadOnly {
    save() {}
  }
  const withSwap = (name) => ({
    classes: [Store, ReadOnly, Whole],
    files: xml(`<service type="Store" class="${name}"/>`),
  });

  const [{ code, place, message }] = await problemsOf(withSwap('ReadOnly'));
  assert.deepEqual([code, place.split(':', 2)], ['unknown-method', ['foyer.xml', '2']]);
  assert.match(message, /ReadOnly stands in for Store, but lacks save\(\)\. Add/);
  assert.match(warningsOf(await serve(t, withSwap('Whole'))).join(), /lacks parse\(\).*#private/);
});

for (const [element, code, pattern] of [
  ['<service type="Maler" class="LogMailer"/>', 'unknown-class', /Did you mean "Mailer"/],
  ['<service type="Mailer" class="LogMaler"/>', 'unknown-class', /Did you mean "LogMailer"/],
  ['<service type="Mailer"/>', 'missing-value', /class/],
  [swap + swap, 'duplicate-id', /service "Mailer" is already set/],
]) {
  test(`${element} is ${code}`, async () => {
    const problems = await problemsOf({ classes, files: xml(element) });
    assert.deepEqual(
      problems.map((problem) => problem.code),
      [code],
    );
    assert.match(problems[0].message, pattern);
  });
}

test('a reload keeps a swap, and refuses to add or to undo one', async (t) => {
  const swapped = await serve(t, { classes, files: xml(swap) });
  const plain = await serve(t, { classes, files: xml() });
  await sender(swapped);
  writeFiles(swapped.root, xml('<message id="a" value="b"/>', swap));
  await swapped.app.reload();

  writeFiles(swapped.root, xml());
  writeFiles(plain.root, xml(swap));
  await assert.rejects(swapped.app.reload(), /undo the swap of Mailer.*Restart.*needs-restart/);
  await assert.rejects(plain.app.reload(), /foyer.xml:2:.*swap Mailer for LogMailer.*Restart/);
  assert.deepEqual([await sender(swapped), await sender(plain)], ['log 2', 'smtp']);
});

test('explain and diff show it', async () => {
  const root = applicationWith({
    'app/mail.js': `
      import { RequestMapping } from 'foyer-mvc';
      export class Mailer {}
      export class LogMailer {}
      export class Mails { handleRequest() {} }
      RequestMapping('/mail')(Mails);`,
    ...xml(swap),
  });
  const explained = await foyer(root, 'explain GET /mail');
  assert.match(explained.stdout, /Services +Mailer is LogMailer +foyer\.xml:2/);
  assert.match((await foyer(root, 'diff foyer.xml')).stdout, /\+ service Mailer: LogMailer/);
});

const parameter = (name) => `<parameter name="${name}" value="1"/>`;

test('a parameter that is close to a @Setting gets a warning', async (t) => {
  const site = await serve(t, { classes, files: xml(parameter('smtpURL'), parameter('colour')) });
  assert.equal(warningsOf(site).length, 1);
  assert.match(warningsOf(site)[0], /^foyer.xml:2:.*"smtpURL". Did you mean "smtpUrl"\?/);
});

test('so does one that is close to that of an earlier file, at the top or in a route', async (t) => {
  const file = (top, inRoute) =>
    `<foyer>${top.map(parameter).join('')}<request ref="Mails.send">${inRoute.map(parameter).join('')}</request></foyer>`;
  const files = {
    'a.xml': file(['currency', 'mirror1', 'maxItems', 'minItems'], ['pageSize', 'sender']),
    'b.xml': file(['curency', 'mirror2', 'minItems'], ['pagesize', 'sender']),
  };
  const site = await serve(t, { classes, files, config: ['a.xml', 'b.xml'] });

  assert.deepEqual(
    warningsOf(site).map((text) => /Did you mean "(\w+)"/.exec(text)[1]),
    ['currency', 'pageSize'],
  );
});
