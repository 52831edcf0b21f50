import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Filter, Get, RequestMapping, Service, Setting } from 'foyer-mvc';
import { inject, LazyServiceIdentifier, named, postConstruct, preDestroy } from 'inversify';
import { problemsOf } from '../support/serve.js';

async function assertProblems(options, ...expected) {
  const problems = await problemsOf(options);
  assert.deepEqual(
    problems.map(({ code }) => code),
    expected.map(([code]) => code),
  );
  problems.forEach(({ place, message }, index) => {
    assert.match(`${place}: ${message}`, expected[index][1]);
  });
}

test('a missing dependency comes with its chain and its cures', async () => {
  class Payments {}
  @Service()
  class Checkout {
    constructor(readonly payments: Payments) {}
  }
  @RequestMapping()
  class Orders {
    constructor(readonly checkout: Checkout) {}
    @Get() list() {}
  }
  await assertProblems({ classes: [Orders] }, [
    'missing-dependency',
    /^Checkout: .*Orders → Checkout → Payments.*Add @Service\(\) to Payments, bind it/,
  ]);
});

test('every kind of parameter that cannot be injected is reported at once', async () => {
  interface Clock {
    now(): number;
  }
  @Service()
  class Needy {
    @inject('url') url;
    constructor(
      readonly clock: Clock,
      readonly size: number,
      @inject(Symbol('db')) @named('replica') readonly db,
    ) {}
  }
  await assertProblems(
    { classes: [Needy] },
    ['missing-dependency', /parameter 1 .*does not exist at run time.*without "type".*interface/],
    ['missing-dependency', /parameter 2 .*is a number.*@Setting/],
    ['missing-dependency', /parameter 3 .*Symbol\(db\) marked "replica"/],
    ['missing-dependency', /property url .*needs "url"/],
  );
});

test('the dependencies of a class that the user bound are checked too', async () => {
  @Service()
  class Smtp {
    constructor(@inject('host') readonly host) {}
  }
  const bind = (container) => void container.bind('mailer').to(Smtp);
  await assertProblems({ bind }, ['missing-dependency', /Smtp → "host"/]);
});

test('a cycle is reported once, whole', async () => {
  @Service()
  class A {
    constructor(@inject(new LazyServiceIdentifier(() => C)) readonly c) {}
  }
  @Service()
  class B {
    constructor(readonly a: A) {}
  }
  @Service()
  class C {
    constructor(readonly b: B) {}
  }
  await assertProblems({ classes: [A, B, C] }, ['circular-dependency', /A → C → B → A/]);
});

test('nothing long-lived may hold a request or session service', async () => {
  @Service({ scope: 'session' })
  class Cart {}
  @Service({ scope: 'transient' })
  class Pricing {
    constructor(readonly cart: Cart) {}
  }
  @Service()
  class Reports {
    constructor(readonly pricing: Pricing) {}
  }
  await assertProblems({ classes: [Reports] }, [
    'scope-mismatch',
    /session scope \(Reports → Pricing → Cart\)/,
  ]);

  @Filter('/*')
  class Audit {
    constructor(readonly cart: Cart) {}
    doFilter() {}
  }
  await assertProblems({ classes: [Audit] }, ['scope-mismatch', /Audit → Cart/]);

  @Filter('/*')
  @Service({ scope: 'request' })
  class Timing {
    doFilter() {}
  }
  await assertProblems({ classes: [Timing] }, ['scope-mismatch', /cannot have request scope/]);
});

test('constructor parameters need a decorator, and the decorator needs metadata', async () => {
  class Bare {
    constructor(readonly dependency) {}
    handleRequest() {}
  }
  const files = { 'foyer.xml': '<foyer><request id="bare" handlerClass="Bare"/></foyer>' };
  await assertProblems({ classes: [Bare], files }, ['missing-decorator', /Add @Service\(\)/]);

  // Calling a decorator by hand records no types, just as esbuild's output does.
  for (const decorator of [Service(), RequestMapping('/')]) {
    class Stripped {
      constructor(readonly dependency) {}
      handleRequest() {}
    }
    decorator(Stripped);
    await assertProblems({ classes: [Stripped] }, ['metadata-off', /emitDecoratorMetadata/]);
  }
});

test('a type that was undefined when the class was defined is a circular import', async () => {
  @Service()
  class Early {
    constructor(readonly late) {}
  }
  Reflect.defineMetadata('design:paramtypes', [undefined], Early);
  await assertProblems({ classes: [Early] }, ['circular-import', /modules import each other/]);
});

test('a setting must exist and be of its type', async () => {
  @Service()
  class Paging {
    constructor(
      @Setting('pageSise') readonly size: number,
      @Setting('pageSize') readonly other: number,
      @Setting('pageSize') readonly flag: boolean,
    ) {}
  }
  const files = { 'foyer.xml': '<foyer><parameter name="pageSize" value="0x10"/></foyer>' };
  await assertProblems(
    { classes: [Paging], files },
    ['unknown-setting', /Did you mean "pageSize"/],
    ['bad-value', /^foyer.xml:1:.*Paging needs a number/],
    ['bad-value', /Paging needs true or false/],
  );
});

test('two session services cannot share a name', async () => {
  const classes = [1, 2].map(() => {
    @Service({ scope: 'session' })
    class Cart {}
    return Cart;
  });
  await assertProblems({ classes }, ['ambiguous-class', /Two session services are named Cart/]);
});

test('a failed start names the service that threw, and closes those that started', async () => {
  let closed = false;
  @Service()
  class Cache {
    @preDestroy() close() {
      closed = true;
    }
  }
  @Service()
  class Database {
    @postConstruct() async open() {
      throw new Error('disk is full');
    }
  }
  @Service()
  class Shop {
    constructor(
      readonly cache: Cache,
      readonly database: Database,
    ) {}
  }
  await assertProblems({ classes: [Shop] }, ['init-failed', /^Database: .*disk is full/]);
  assert.ok(closed);
});

test('a handler, a factory or bind that throws stops the start', async () => {
  const fail = () => {
    throw new Error('no licence');
  };
  @RequestMapping()
  class Handler {
    licence = fail();
    @Get() show() {}
  }
  await assertProblems({ classes: [Handler] }, ['init-failed', /^Handler: .*no licence/]);
  await assertProblems({ bind: fail }, ['init-failed', /option bind: .*no licence/]);

  @Service()
  class Licensed {
    constructor(@inject('licence') readonly licence) {}
  }
  const bind = (container) => void container.bind('licence').toDynamicValue(fail);
  await assertProblems({ classes: [Licensed], bind }, ['init-failed', /^Licensed: .*no licence/]);
});
