import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { test } from 'node:test';
import { Get, RequestMapping, Service, Setting } from 'foyer-mvc';
import {
  Container,
  inject,
  injectable,
  LazyServiceIdentifier,
  multiInject,
  named,
  optional,
  postConstruct,
  preDestroy,
  tagged,
  unmanaged,
} from 'inversify';
import { writeFiles } from '../support/folders.js';
import { serve } from '../support/serve.js';

@Service()
class Counter {
  count = 0;
}

@RequestMapping('/count')
class Counting {
  constructor(readonly counter: Counter) {}

  @Get()
  next() {
    return { count: ++this.counter.count };
  }
}

test('a service that is not listed is found, shared, and bound in app.container', async (t) => {
  const { app, get } = await serve(t, { classes: [Counting] });
  await get('/count');
  assert.deepEqual((await get('/count')).json, { count: 2 });
  assert.ok(app.container instanceof Container);
  assert.equal(app.container.get(Counter).count, 2);
});

test('two applications share no instance', async (t) => {
  const one = await serve(t, { classes: [Counting] });
  const other = await serve(t, { classes: [Counting] });
  await one.get('/count');
  assert.deepEqual((await other.get('/count')).json, { count: 1 });
});

test("the user's binding wins, and the scanned service is never built", async (t) => {
  @Service()
  class Real {
    constructor() {
      assert.fail('built');
    }
  }
  const { app, get } = await serve(t, {
    classes: [Counting, Counter, Real],
    async bind(container) {
      await Promise.resolve();
      container.bind(Counter).toConstantValue({ count: 40 });
      container.bind(Real).toSelf();
      container.rebind(Real).toConstantValue('fake');
    },
  });
  assert.deepEqual((await get('/count')).json, { count: 41 });
  assert.equal(app.container.get(Real), 'fake');
});

test('a handler can be bound to a ready instance', async (t) => {
  const bind = (container) => {
    container.bind(Counting).toConstantValue(new Counting({ count: 6 }));
  };
  const { get } = await serve(t, { classes: [Counting], bind });
  assert.deepEqual((await get('/count')).json, { count: 7 });
});

test("inversify's decorators work on parameters and properties", async (t) => {
  const symbol = Symbol('symbol');
  @Service()
  class Everything {
    @inject('text') property;
    @inject('absent') @optional() untouched = 'initial';

    constructor(
      @inject(symbol) readonly bySymbol,
      @inject('absent') @optional() readonly absent,
      @multiInject('many') readonly many,
      @inject('choice') @named('b') readonly byName,
      @inject('choice') @tagged('size', 3) readonly byTag,
      @inject(new LazyServiceIdentifier(() => Counter)) readonly lazy,
      @unmanaged() readonly skipped: Counter,
      @inject('later') readonly later,
      readonly defaulted = 20,
    ) {}
  }
  const { app } = await serve(t, {
    classes: [Everything],
    bind(container) {
      container.bind(symbol).toConstantValue('symbol');
      container.bind('text').toConstantValue('text');
      container.bind('many').toConstantValue(1);
      container.bind('many').toConstantValue(2);
      container.bind('choice').toConstantValue('a').whenNamed('a');
      container.bind('choice').toConstantValue('b').whenNamed('b');
      container.bind('choice').toConstantValue('c').whenTagged('size', 3);
      container.bind('later').toDynamicValue(async () => 'awaited');
    },
  });
  assert.deepEqual(
    { ...app.container.get(Everything) },
    {
      property: 'text',
      untouched: 'initial',
      bySymbol: 'symbol',
      absent: undefined,
      many: [1, 2],
      byName: 'b',
      byTag: 'c',
      lazy: app.container.get(Counter),
      skipped: undefined,
      later: 'awaited',
      defaulted: 20,
    },
  );
});

test('an abstract class bound to a service shares its one instance', async (t) => {
  abstract class Store {}
  @Service()
  class MemoryStore extends Store {
    constructor(readonly counter: Counter) {
      super();
    }
  }
  const bind = (container) => void container.bind(Store).to(MemoryStore);
  const { app } = await serve(t, { classes: [MemoryStore], bind });
  assert.equal(app.container.get(Store), app.container.get(MemoryStore));
  assert.ok(app.container.get(Store).counter instanceof Counter);
});

test('a subclass inherits dependencies and life cycle, unless it has a constructor', async (t) => {
  @Service()
  class Base {
    @inject(Counter) property;
    ready = false;
    constructor(readonly counter: Counter) {}
    @postConstruct() start() {
      this.ready = true;
    }
  }
  @Service()
  class Decorated extends Base {}
  class Plain extends Base {}
  class SelfMade extends Base {
    constructor() {
      super({ count: 9 });
    }
  }
  @Service()
  class Bus extends EventEmitter {}
  const { app } = await serve(t, {
    classes: [Decorated, Bus],
    bind(container) {
      container.bind(Plain).toSelf();
      container.bind(SelfMade).toSelf().inSingletonScope();
    },
  });
  const { container } = app;
  const counter = container.get(Counter);
  for (const type of [Decorated, Plain]) {
    assert.deepEqual({ ...container.get(type) }, { counter, property: counter, ready: true });
  }
  assert.equal(container.get(SelfMade).counter.count, 9);
  assert.notEqual(container.get(Plain), container.get(Plain));
  assert.equal(container.get(SelfMade), container.get(SelfMade));
  assert.ok(container.get(Bus) instanceof EventEmitter);
});

test('@injectable makes a singleton unless it names a scope', async (t) => {
  @injectable()
  class Shared {}
  @injectable('Transient')
  class Fresh {
    constructor(readonly shared: Shared) {}
  }
  const { app } = await serve(t, { classes: [Fresh] });
  const [one, other] = [app.container.get(Fresh), app.container.get(Fresh)];
  assert.notEqual(one, other);
  assert.equal(one.shared, other.shared);
});

test('services start after their dependencies are ready, and end before them', async (t) => {
  const events = [];
  @Service()
  class Database {
    @postConstruct() async open() {
      await new Promise(setImmediate);
      events.push('open database');
    }
    @preDestroy() close() {
      events.push('close database');
    }
  }
  @Service()
  class Queue {
    constructor(readonly database: Database) {
      events.push('build queue');
    }
    @preDestroy() async drain() {
      await new Promise(setImmediate);
      events.push('drain queue');
    }
  }
  const { app } = await serve(t, { classes: [Queue, Database] });
  assert.deepEqual(events.splice(0), ['open database', 'build queue']);
  await app.close();
  assert.deepEqual(events, ['drain queue', 'close database']);
});

test('a @preDestroy that throws stops no other', async (t) => {
  let closed = false;
  @Service()
  class Sound {
    @preDestroy() close() {
      closed = true;
    }
  }
  @Service()
  class Broken {
    constructor(readonly sound: Sound) {}
    @preDestroy() close() {
      throw new Error('stuck valve');
    }
  }
  const { app, logs } = await serve(t, { classes: [Broken] });
  await app.close();
  assert.ok(closed);
  assert.match(JSON.stringify(logs), /stuck valve/);
});

test('@Setting converts to the declared type, and new instances follow a reload', async (t) => {
  @Service({ scope: 'transient' })
  class Settings {
    constructor(
      @Setting('size') readonly size: number,
      @Setting('size') readonly text: string,
      @Setting('size') readonly big: bigint,
      @Setting('size') readonly untyped,
      @Setting('on') readonly on: boolean,
      @Setting('unset') readonly fallback: number = 5,
    ) {}
  }
  const files = (size, on) => ({
    'foyer.xml': `<foyer>
      <parameter name="size" value="${size}"/><parameter name="on" value="${on}"/>
    </foyer>`,
  });
  const { app, root } = await serve(t, { classes: [Settings], files: files(20, 'false') });
  assert.deepEqual(
    { ...app.container.get(Settings) },
    { size: 20, text: '20', big: 20n, untyped: '20', on: false, fallback: 5 },
  );
  writeFiles(root, files(-3, 'TRUE'));
  await app.reload();
  const { size, on } = app.container.get(Settings);
  assert.deepEqual([size, on], [-3, true]);
});
