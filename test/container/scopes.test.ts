import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Get, Param, Post, RequestMapping, Service, Setting } from 'foyer-mvc';
import { ContainerModule, inject, postConstruct, preDestroy } from 'inversify';
import { writeFiles } from '../support/folders.js';
import { serve } from '../support/serve.js';

function signal() {
  let resolve;
  return Object.assign(new Promise((done) => (resolve = done)), { resolve });
}

test('overlapping requests each see their own instance, however late it is injected', async (t) => {
  const bothBuilding = signal();
  let building = 0;
  @Service({ scope: 'request' })
  class Visitor {
    name = '';
  }
  @Service({ scope: 'transient' })
  class Slow {
    @postConstruct() async wait() {
      if (++building === 2) bothBuilding.resolve();
      await bothBuilding;
    }
  }
  @Service({ scope: 'transient' })
  class Greeter {
    @inject(Visitor) visitor;
    constructor(readonly slow: Slow) {}
  }
  @RequestMapping()
  class Greetings {
    constructor(
      readonly greeter: Greeter,
      readonly visitor: Visitor,
    ) {}
    @Get('/:name')
    async greet(@Param('name') name: string) {
      this.visitor.name += name;
      await new Promise(setImmediate);
      return { name: this.greeter.visitor.name };
    }
  }
  const { get } = await serve(t, { classes: [Greetings] });
  const answers = await Promise.all([get('/a'), get('/b')]);
  assert.deepEqual(
    answers.map(({ json }) => json.name),
    ['a', 'b'],
  );
});

test('what a request built is destroyed when it ends, also after an error', async (t) => {
  const events = [];
  const ended = signal();
  @Service({ scope: 'request' })
  class Transaction {
    @preDestroy() end() {
      events.push('transaction');
      ended.resolve();
    }
  }
  @Service({ scope: 'transient' })
  class Repository {
    constructor(readonly transaction: Transaction) {}
    @preDestroy() async end() {
      events.push('repository');
    }
  }
  @RequestMapping()
  class Failing {
    constructor(readonly repository: Repository) {}
    @Get()
    fail() {
      throw new Error('failed');
    }
  }
  const { get } = await serve(t, { classes: [Failing] });
  assert.equal((await get('/')).status, 500);
  await ended;
  assert.deepEqual(events, ['repository', 'transaction']);
});

test('a handler is built once, unless it has a shorter scope itself', async (t) => {
  @RequestMapping('/once')
  class Once {
    calls = 0;
    @Get() call() {
      return { calls: ++this.calls };
    }
  }
  @Service({ scope: 'request' })
  @RequestMapping('/each')
  class Each extends Once {}
  const { get } = await serve(t, { classes: [Once, Each] });
  await Promise.all([get('/once'), get('/each')]);
  assert.deepEqual((await get('/once')).json, { calls: 2 });
  assert.deepEqual((await get('/each')).json, { calls: 1 });
});

test('a request service is not available outside a request', async (t) => {
  @Service({ scope: 'request' })
  class Visitor {}
  const { app } = await serve(t, { classes: [Visitor] });
  assert.throws(() => app.container.get(Visitor), /Visitor has request scope/);
});

test("a session service keeps each visitor's data, and not what was injected", async (t) => {
  @Service()
  class Catalog {
    notJson = new Map([['price', 3]]);
  }
  @Service({ scope: 'session' })
  class Cart {
    count = 0;
    constructor(
      readonly catalog: Catalog,
      @Setting('limit') readonly limit: number,
      @Setting('discount') readonly discount: number,
    ) {}
  }
  @RequestMapping()
  class Shopping {
    constructor(readonly cart: Cart) {}
    @Post() add() {
      const { cart } = this;
      return [++cart.count, cart.limit, cart.catalog.notJson.get('price')];
    }
  }
  // The count starts equal to one setting and becomes equal to the other.
  const files = (limit) => ({
    'foyer.xml': `<foyer>
      <parameter name="limit" value="${limit}"/><parameter name="discount" value="0"/>
    </foyer>`,
  });
  const { app, root, post } = await serve(t, { classes: [Shopping], files: files(2) });
  const headers = { cookie: (await post('/')).cookie };
  assert.deepEqual((await post('/', { headers })).json, [2, 2, 3]);
  assert.deepEqual((await post('/')).json, [1, 2, 3]);

  writeFiles(root, files(9));
  await app.reload();
  assert.deepEqual((await post('/', { headers })).json, [3, 9, 3]);
});

test('request scope gets a warning where inversify builds the value, and only there', async (t) => {
  class Plain {}
  const { logs } = await serve(t, {
    bind(container) {
      container.bind('clock').toDynamicValue(Date.now).inRequestScope();
      container.bind('other').toDynamicValue(Date.now).inSingletonScope();
      container.bind('class').to(Plain).inRequestScope();
      container.load(new ContainerModule(({ bind }) => void bind(Plain).toSelf().inRequestScope()));
    },
  });
  const warnings = logs.filter(({ level }) => level === 40);
  assert.deepEqual(
    warnings.map(({ msg }) => /binds (\S+), and there inRequestScope/.exec(msg)[1]),
    ['"clock"', 'Plain'],
  );
});

test('a service keeps its scope in a ContainerModule and behind toService', async (t) => {
  for (const scope of ['session', 'request']) {
    @Service({ scope })
    class Basket {
      items = [];
    }
    @RequestMapping()
    class Baskets {
      constructor(@inject('basket') readonly basket) {}
      @Get() add() {
        return this.basket.items.push(1);
      }
    }
    for (const bind of [
      (all) => all.load(new ContainerModule((own) => void own.bind('basket').to(Basket))),
      (all) => all.bind('basket').toService(Basket),
    ]) {
      const { get } = await serve(t, { classes: [Baskets, Basket], bind });
      const { cookie = '' } = await get('/');
      assert.equal((await get('/')).json, 1);
      assert.equal((await get('/', { headers: { cookie } })).json, scope === 'session' ? 2 : 1);
    }
  }
});
