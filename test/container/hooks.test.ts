import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Get, RequestMapping, Service } from 'foyer-mvc';
import { Container, ContainerModule, injectable, preDestroy } from 'inversify';
import { serve } from '../support/serve.js';

function mailers() {
  const events = [];
  abstract class Mailer {}
  @injectable('Singleton')
  class Smtp {
    constructor() {
      events.push('build Smtp');
    }
    @preDestroy() close() {
      events.push('destroy Smtp');
    }
  }
  @injectable('Singleton')
  class Log {
    constructor() {
      events.push('build Log');
    }
  }
  const hooked = (syntax) => {
    syntax.onActivation((_context, mailer) => {
      events.push('activate');
      return { wraps: mailer };
    });
    syntax.onDeactivation(({ wraps }) => void events.push(`deactivate ${wraps.constructor.name}`));
    return syntax;
  };
  return { events, Mailer, Smtp, Log, hooked };
}

const changes = {
  nothing() {},
  unbind(container, { Mailer, Log }) {
    container.unbind(Mailer);
    container.bind(Mailer).to(Log);
  },
  async unbindAsync(container, { Mailer, Log }) {
    await container.unbindAsync(Mailer);
    container.bind(Mailer).to(Log);
  },
  'unbind by identifier'(container, { Mailer, Log }, identifier) {
    container.unbind(identifier);
    container.bind(Mailer).to(Log);
  },
  unbindAll(container, { Mailer, Log }) {
    container.unbindAll();
    container.bind(Mailer).to(Log);
  },
  rebind: (container, { Mailer, Log }) => void container.rebind(Mailer).to(Log),
  'rebind to the same': (container, { Mailer, Smtp }) => void container.rebind(Mailer).to(Smtp),
  async rebindAsync(container, { Mailer, Log }) {
    (await container.rebindAsync(Mailer)).to(Log);
  },
  'rebind in a module'(container, { Mailer, Log }) {
    container.load(new ContainerModule(({ rebind }) => void rebind(Mailer).to(Log)));
  },
};

for (const [name, change] of Object.entries(changes)) {
  for (const moment of ['before', 'after']) {
    test(`${name}, ${moment} the start, does what it does in inversify`, async (t) => {
      async function eventsWith(start) {
        const parts = mailers();
        const { events, Mailer, Smtp, hooked } = parts;
        let identifier;
        const { container, close } = await start(async (container) => {
          identifier = hooked(container.bind(Mailer).to(Smtp)).getIdentifier();
          if (moment === 'before') await change(container, parts, identifier);
        });
        assert.equal(container.get(Mailer), container.get(Mailer));
        if (moment === 'after') await change(container, parts, identifier);
        assert.equal(container.get(Mailer), container.get(Mailer));
        await close();
        return events;
      }

      const expected = await eventsWith(async (bind) => {
        const container = new Container();
        await bind(container);
        return { container, close: () => container.unbindAllAsync() };
      });
      const actual = await eventsWith(async (bind) => {
        const { app } = await serve(t, { bind });
        return { container: app.container, close: () => app.close() };
      });
      // inversify looks for @preDestroy on what the activation gave, and Foyer on what it built.
      const withoutDestroy = (events) => events.filter((event) => event !== 'destroy Smtp');
      assert.deepEqual(withoutDestroy(actual), withoutDestroy(expected));
      const count = (wanted) => actual.filter((event) => event === wanted).length;
      assert.equal(count('destroy Smtp'), count('build Smtp'));
    });
  }
}

test('onDeactivation comes before @preDestroy, and after the dependants have ended', async (t) => {
  const { events, Mailer, Smtp, hooked } = mailers();
  @Service()
  class Orders {
    constructor(readonly mailer: Mailer) {}
    @preDestroy() close() {
      events.push('destroy Orders');
    }
  }
  const bind = (container) => void hooked(container.bind(Mailer).to(Smtp));
  const { app } = await serve(t, { classes: [Orders], bind });
  await app.close();
  assert.deepEqual(events.slice(2), ['destroy Orders', 'deactivate Smtp', 'destroy Smtp']);
});

test('a scanned class that was swapped out is built only when it is asked for', async (t) => {
  const { events, Mailer, Smtp, Log } = mailers();
  const { app } = await serve(t, {
    classes: [Smtp, Log],
    async bind(container) {
      container.bind(Mailer).to(Smtp);
      (await container.rebindAsync(Mailer)).to(Log);
    },
  });
  assert.deepEqual(events, ['build Log']);
  assert.ok(app.container.get(Smtp) instanceof Smtp);
});

test('restore brings back the classes of the snapshot', async (t) => {
  const { events, Mailer, Smtp, Log } = mailers();
  await serve(t, {
    bind(container) {
      container.bind(Mailer).to(Smtp);
      container.snapshot();
      container.rebind(Mailer).to(Log);
      container.restore();
    },
  });
  assert.deepEqual(events, ['build Smtp']);
});

test('unbind refuses to leave an asynchronous @preDestroy unawaited', async (t) => {
  @Service()
  class Pool {
    @preDestroy() async end() {}
  }
  const { app } = await serve(t, { classes: [Pool] });
  assert.throws(() => app.container.unbind(Pool), /Use unbindAsync/);
});

test('hooks run once for a handler, and once a request for a request service', async (t) => {
  const activated = [];
  const note = (_context, instance) => (activated.push(instance.constructor.name), instance);
  @Service({ scope: 'request' })
  class Visit {}
  @Service({ scope: 'transient' })
  class Audit {
    constructor(readonly visit: Visit) {}
  }
  @RequestMapping('/visit')
  class Visits {
    constructor(
      readonly visit: Visit,
      readonly audit: Audit,
    ) {}
    @Get() show() {}
  }
  @RequestMapping('/')
  class Home {
    @Get() show() {}
  }
  const { get } = await serve(t, {
    classes: [Visits, Home],
    bind(container) {
      container.bind(Home).toSelf().inSingletonScope().onActivation(note);
      container.bind(Visit).toSelf().whenDefault().onActivation(note);
      container.onActivation(Visit, note);
    },
  });
  assert.deepEqual(activated.splice(0), ['Home']);
  await get('/visit');
  await get('/visit');
  assert.deepEqual(activated, ['Visit', 'Visit', 'Visit', 'Visit']);
});
