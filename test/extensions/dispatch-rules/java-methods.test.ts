import assert from 'node:assert/strict';
import { test } from 'node:test';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { inspect } from '../../cli/support.js';
import { problemsOf, serve } from '../../support/serve.js';
import { rulesFile, Targets } from './support.js';

const saturday = Date.parse('2030-01-05T09:30:00Z');
const friday = Date.parse('2030-07-05T09:30:00Z');

const invoking = (attributes, pattern = '(.*)') =>
  rulesFile(`<request pattern="/now"><invocation ${attributes}>
    <result pattern="${pattern}"><response url="/echo/?said=#{1}"/></result>
  </invocation></request>`);

/** Gives a function that asks the method at some time, in some zone. */
async function clock(t, files, classes = []) {
  const { get } = await serve(t, { classes: [Targets, ...classes], files });
  const { TZ } = process.env;
  t.after(() => (TZ === undefined ? delete process.env.TZ : (process.env.TZ = TZ)));
  t.mock.timers.enable({ apis: ['Date'] });
  return async (time, zone = 'UTC') => {
    process.env.TZ = zone;
    t.mock.timers.setTime(time);
    return (await get('/now')).json.query?.said;
  };
}

test('a rule for the weekend applies on Saturday, and not on Friday', async (t) => {
  const at = await clock(t, invoking('method-name="java.util.Date.toString"', '(Sat|Sun).*'));
  assert.deepEqual([await at(saturday), await at(friday)], ['Sat', undefined]);
});

// As Java 17 prints these times.
const printed = [
  ['UTC', 'Sat Jan 05 09:30:00 UTC 2030', 'Fri Jul 05 09:30:00 UTC 2030'],
  ['America/New_York', 'Sat Jan 05 04:30:00 EST 2030', 'Fri Jul 05 05:30:00 EDT 2030'],
  ['America/Los_Angeles', 'Sat Jan 05 01:30:00 PST 2030', 'Fri Jul 05 02:30:00 PDT 2030'],
  ['America/Sao_Paulo', 'Sat Jan 05 06:30:00 BRT 2030', 'Fri Jul 05 06:30:00 BRT 2030'],
  ['Europe/London', 'Sat Jan 05 09:30:00 GMT 2030', 'Fri Jul 05 10:30:00 BST 2030'],
  ['Europe/Berlin', 'Sat Jan 05 10:30:00 CET 2030', 'Fri Jul 05 11:30:00 CEST 2030'],
  ['Europe/Moscow', 'Sat Jan 05 12:30:00 MSK 2030', 'Fri Jul 05 12:30:00 MSK 2030'],
  ['Africa/Johannesburg', 'Sat Jan 05 11:30:00 SAST 2030', 'Fri Jul 05 11:30:00 SAST 2030'],
  ['Asia/Kolkata', 'Sat Jan 05 15:00:00 IST 2030', 'Fri Jul 05 15:00:00 IST 2030'],
  ['Asia/Shanghai', 'Sat Jan 05 17:30:00 CST 2030', 'Fri Jul 05 17:30:00 CST 2030'],
  ['Asia/Tokyo', 'Sat Jan 05 18:30:00 JST 2030', 'Fri Jul 05 18:30:00 JST 2030'],
  ['Australia/Sydney', 'Sat Jan 05 20:30:00 AEDT 2030', 'Fri Jul 05 19:30:00 AEST 2030'],
  ['Pacific/Auckland', 'Sat Jan 05 22:30:00 NZDT 2030', 'Fri Jul 05 21:30:00 NZST 2030'],
  ['Etc/GMT+3', 'Sat Jan 05 06:30:00 GMT-03:00 2030', 'Fri Jul 05 06:30:00 GMT-03:00 2030'],
];

test('the date is printed as Java prints it, in each zone and season', async (t) => {
  const at = await clock(t, invoking('bean-class="java.util.Date" method-name="toString"'));
  for (const [zone, ...expected] of printed) {
    assert.deepEqual([await at(saturday, zone), await at(friday, zone)], expected, zone);
  }
});

for (const [method, expected] of Object.entries({
  'util.Date.getDay': 6,
  'util.Date.getDate': 5,
  'util.Date.getMonth': 0,
  'util.Date.getYear': 130,
  'util.Date.getHours': 15,
  'util.Date.getMinutes': 0,
  'util.Date.getSeconds': 7,
  'util.Date.getTime': saturday + 7000,
  'lang.System.currentTimeMillis': saturday + 7000,
})) {
  test(`java.${method} gives Java's number`, async (t) => {
    const at = await clock(t, invoking(`method-name="java.${method}" scope="session"`));
    assert.equal(await at(saturday + 7000, 'Asia/Kolkata'), String(expected));
  });
}

test("the application's own class of the same name comes first", async (t) => {
  class System {
    static currentTimeMillis() {
      return 'mine';
    }
  }
  const at = await clock(t, invoking('method-name="java.lang.System.currentTimeMillis"'), [System]);
  assert.equal(await at(saturday), 'mine');
});

test('another method of Java is said to be missing', async () => {
  const files = invoking('method-name="java.util.UUID.randomUUID"');
  const [{ code, message }] = await problemsOf({ classes: [Targets], files });
  assert.equal(code, 'unknown-class');
  assert.match(message, /"java.util.UUID" is a Java class that Foyer does not have/);
});

test('explain names the method', async () => {
  const files = invoking('method-name="java.util.Date.toString"');
  const deployed = await (await inspect({ classes: [Targets], files })).deploy();
  const [{ text }] = explanationOf(deployed, 'GET', '/now').dispatch;
  assert.equal(text, '/now: call java.util.Date.toString');
});
