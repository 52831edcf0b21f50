import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Filter, Get, RequestMapping, Roles, Service } from 'foyer-mvc';
import { inject, injectable, LazyServiceIdentifier } from 'inversify';
import { projectWith } from '../support/folders.js';
import { problemsOf, serve } from '../support/serve.js';

const wrappers = {
  'an anonymous subclass': (Base) => class extends Base {},
  'a subclass that hands its arguments on': (Base) =>
    class extends Base {
      constructor(...args) {
        super(...args);
        this.isWrapped = true;
      }
    },
  'a subclass with the name copied': (Base) =>
    Object.defineProperty(class extends Base {}, 'name', { value: Base.name }),
};

for (const [kind, Wrap] of Object.entries(wrappers)) {
  test(`a decorator that returns ${kind} keeps all that the others say`, async (t) => {
    @Wrap
    @Service({ scope: 'session' })
    class Visits {
      count = 0;
    }

    @Wrap
    @injectable()
    class Greeting {
      text = 'hello';
    }

    @Wrap
    @Filter('/*')
    class Stamp {
      doFilter(ctx, next) {
        ctx.set('X-Stamp', 'yes');
        return next();
      }
    }

    @Wrap
    @Wrap
    @RequestMapping('/outer')
    class Outer {
      constructor(
        private readonly visits: Visits,
        private readonly greeting: Greeting,
      ) {}

      @Get()
      show() {
        return { text: this.greeting.text, count: ++this.visits.count };
      }
    }

    @RequestMapping('/inner')
    @Wrap
    @Roles('admin')
    class Inner {
      @Get()
      show() {
        return {};
      }
    }

    const site = await serve(t, { classes: [Outer, Inner, Stamp] });
    const { json, headers } = await site.get('/outer');

    assert.deepEqual(
      site.app.routes().map(({ id }) => id),
      ['Outer.show', 'Inner.show'],
    );
    assert.deepEqual([json, headers['x-stamp']], [{ text: 'hello', count: 1 }, 'yes']);
    assert.equal((await site.get('/inner')).status, 401);
  });
}

test('the scan knows a named wrapper by its export, and leaves a mixin apart', async (t) => {
  const root = projectWith({
    'app/pages.js': `
      import { Get, RequestMapping } from 'foyer-mvc';
      const Logged = (Base) => class Logging extends Base {};
      const mixin = (Base) => class extends Base {};
      function mapped(path, type) {
        Get()(type.prototype, 'show');
        RequestMapping(path)(type);
        return type;
      }
      export const Pages = Logged(mapped('/pages', class Pages { show() { return {}; } }));
      export const Plain = mapped('/plain', class Plain { show() { return {}; } });
      export const Mixed = mixin(Plain);
      export class Special extends Mixed {}
      RequestMapping('/special')(Special);`,
  });
  const { app } = await serve(t, { root, scan: 'app' });

  assert.deepEqual(
    app
      .routes()
      .map(({ id }) => id)
      .sort(),
    ['Pages.show', 'Plain.show', 'Special.show'],
  );
});

test('services that need each other are told a way that works', async (t) => {
  @Service()
  class Orders {
    constructor(@inject(new LazyServiceIdentifier(() => Invoices)) readonly invoices) {}
  }
  @Service()
  class Invoices {
    constructor(readonly orders: Orders) {}
  }
  const [{ code, message }] = await problemsOf({ classes: [Orders, Invoices] });
  assert.equal(code, 'circular-dependency');
  assert.match(message, /Orders → Invoices → Orders.*even by a symbol.*pass it to the method/);

  @Service()
  class Shipments {
    label(parcels) {
      return parcels.size;
    }
  }
  @RequestMapping('/parcels')
  class Parcels {
    size = 3;
    constructor(readonly shipments: Shipments) {}

    @Get()
    show() {
      return { size: this.shipments.label(this) };
    }
  }
  const site = await serve(t, { classes: [Parcels] });
  assert.deepEqual((await site.get('/parcels')).json, { size: 3 });
});
