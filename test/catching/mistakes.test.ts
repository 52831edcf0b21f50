import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Catch, Get, InvalidForm, Param, RequestMapping, Service, text } from 'foyer-mvc';
import type { Context } from 'foyer-mvc';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { outlineOf } from '#src/container/outline.js';
import { inspect } from '../cli/support.js';
import { warningsIn } from '../controls/support.js';
import { problemsOf, serve } from '../support/serve.js';

class NotFound extends Error {}

test('a @Catch that cannot work stops the start, with its place and its cure', async () => {
  class Unknown {}
  @RequestMapping()
  class Orders {
    @Get() list() {}
    @Catch(NotFound) first() {}
    @Catch(NotFound) second() {}
    @Catch(undefined) nothing() {}
    @Catch(TypeError, RangeError as never) two() {}
    @Catch(TypeError, { globl: true } as never) typo() {}
    @Catch(InvalidForm) form() {}
    @Catch(TypeError) @Get('/route') route() {}
    @Catch(TypeError) decorated(@Param('id') _id: string) {}
    @Catch(TypeError) swapped(_ctx: Context, _error: TypeError) {}
    @Catch(TypeError) static shared() {}
  }
  class One {
    @Catch(NotFound, { global: true }) missing() {}
  }
  class Two {
    @Catch(NotFound, { global: true }) missing() {}
  }
  @Service()
  class Needy {
    constructor(readonly unknown: Unknown) {}
    @Catch(Error, { global: true }) any() {}
  }
  const expected = {
    'Orders.second': /^bad-catch NotFound is caught by Orders.first already/,
    'Orders.nothing': /^bad-catch .*write @Catch\(Error\)/,
    'Orders.two': /^bad-catch .*one @Catch for each/,
    'Orders.typo': /^bad-catch .*globl.*only option/,
    'Orders.form': /^bad-catch @Catch never sees InvalidForm/,
    'Orders.route': /^bad-catch .*cannot be a route/,
    'Orders.decorated': /^bad-catch .*Remove the decorators/,
    'Orders.swapped': /^bad-catch .*error first/,
    'Orders.shared': /^misplaced-decorator .*not static/,
    'Two.missing': /^bad-catch NotFound is caught by One.missing already/,
    Needy: /^missing-dependency .*needs Unknown/,
  };
  const problems = await problemsOf({ classes: [Orders, One, Two, Needy] });
  assert.deepEqual(problems.map(({ place }) => place).sort(), Object.keys(expected).sort());
  for (const { code, place, message } of problems) {
    assert.match(`${code} ${message}`, expected[place]);
  }
});

test('one without its parentheses says so', () => {
  class Orders {}
  assert.throws(
    () => Catch(Orders.prototype as never, 'missing' as never),
    /Orders.missing: @Catch needs/,
  );
});

test('one without routes, or for what is no error, gets a warning', async (t) => {
  class Lonely {
    @Catch(NotFound) missing() {}
    @Catch(Map, { global: true }) odd() {}
  }
  const { logs } = await serve(t, { classes: [Lonely] });
  const [odd, lonely, ...others] = warningsIn(logs).map(({ msg }) => msg);
  assert.match(odd, /^Lonely.odd: Map does not extend Error.*\[no-effect]$/);
  assert.match(lonely, /^Lonely.missing: .*never applies.*global: true.*\[no-effect]$/);
  assert.deepEqual(others, []);
});

class Base {
  @Catch(Error, { global: true }) any() {
    return text('any');
  }
  @Catch(NotFound) missing() {}
}
@RequestMapping('/a')
class A extends Base {
  @Get() run() {}
}
@RequestMapping('/b')
class B extends Base {
  @Get() run() {
    throw new Error('b');
  }
}

test('classes that inherit one method are no rivals', async (t) => {
  const { get, logs } = await serve(t, { classes: [Base, A, B] });
  assert.equal((await get('/b')).text, 'any');
  assert.deepEqual(warningsIn(logs), []);
});

test('foyer explain lists them in the order of trying', async () => {
  const inspection = await inspect({ classes: [A, B] });
  const { catches } = explanationOf(await inspection.deploy(), 'GET', '/b');
  assert.deepEqual(
    catches.map((row) => row.text),
    ['NotFound: B.missing', 'Error: B.any'],
  );
});

test('a scan notices the class of a global @Catch, so that it can warn if that is not exported', () => {
  const compiled = `class Errors { any() {} }
    __decorate([Catch(Error, { global: true }), __metadata("design:type", Function)], Errors.prototype, "any", null);`;
  assert.deepEqual(outlineOf(compiled).mappedNames, ['Errors']);
});
