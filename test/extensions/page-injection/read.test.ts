import assert from 'node:assert/strict';
import { test } from 'node:test';
import { servePages, vroomFile } from './support.js';
import { problemsOf } from '../../support/serve.js';

class Bean {
  run() {}
}

const onPage = (children) => `<webpage uri="/a" bean-class="Bean">${children}</webpage>`;
const onClick = (call) => onPage(`<event type="click">${call}</event>`);
const inForm = (children) => onPage(`<form id="f" method="run">${children}</form>`);
const navigation = '<navigation outcome="a" url="/a"/>';

const mistakes = [
  ['<webpage/>', 'missing-value', /"uri"/],
  ['<webpage uri="(/a"/>', 'bad-regex', /./],
  ['<webpage uri="/a" scope="page"/>', 'bad-value', /application, session, request/],
  ['<webpage uri="/a"><event type="click" method="run"/></webpage>', 'missing-value', /bean-class/],
  [onPage('<scrpt url="/a.js"/>'), 'unknown-element', /Did you mean "script"/],
  [onPage('<element id="a" property="b"/>'), 'unknown-attribute', /"property"/],
  [onPage('<element/>'), 'missing-value', /"id" or "name"/],
  [onPage('<meta content="a"/>'), 'missing-value', /"name" or "http-equiv"/],
  [onPage('<script url="/a.js">go()</script>'), 'bad-value', /"url" and text/],
  [onPage('<script>go(</script>'), 'bad-script', /not valid JavaScript/],
  [onPage('<script type="text/x">&lt;/script></script>'), 'bad-script', /cannot hold/],
  [onPage('<object name="console"/>'), 'bad-value', /window, document, navigator/],
  [onPage('<event type="click focus" method="run"/>'), 'bad-value', /one event/],
  [onPage('<event type="click" method="rum"/>'), 'unknown-method', /Did you mean "run"/],
  [onPage('<event type="click" method="run" bean-class="Been"/>'), 'unknown-class', /"Bean"/],
  [onClick('<call type="updat" value="a"/>'), 'bad-value', /update, script/],
  [onClick('<call type="update" id="a"/>'), 'missing-value', /"value" or "url" or text/],
  [onClick('<call type="update" attribute="onclick" value="#{a}"/>'), 'bad-value', /as code/],
  [onClick('<call type="script">go(#{a}</call>'), 'bad-script', /not valid JavaScript/],
  [onClick('<call type="script">show#{a}()</call>'), 'bad-script', /In show#\{a\}, a value/],
  [onClick('<call type="script">/#{a}/.test(b)</call>'), 'bad-script', /part of the code/],
  [onPage(`<form id="f">${navigation}</form>`), 'missing-value', /"method"/],
  [inForm(navigation + navigation), 'duplicate-id', /"a"/],
  [inForm('<navigation outcome="a" url="//b/" forward="true"/>'), 'bad-value', /leave the site/],
  [inForm('<navigation outcome="a" url="/none.jsp" forward="true"/>'), 'unknown-view', /"none"/],
  [inForm('<element id="a" property="__proto__.b"/>'), 'bad-value', /field of the bean/],
  [inForm('<element id="a" format="qq"/>'), 'bad-value', /SimpleDateFormat/],
];

for (const [webpage, code, message] of mistakes) {
  test(`${webpage} is reported as ${code}`, async () => {
    const problems = await problemsOf({ files: vroomFile(`\n${webpage}`), classes: [Bean] });
    assert.deepEqual(
      problems.map((problem) => problem.code),
      [code],
    );
    assert.match(problems[0].message, message);
    assert.match(problems[0].place, /^WEB-INF\/vroom-config.xml:2:\d+$/);
  });
}

test('what has no effect is a warning', async (t) => {
  const idle = onPage('<event type="click"/>');
  const aimless = onClick('<call type="script" id="a">go()</call>');
  const { logs } = await servePages(t, idle + aimless);
  assert.match(JSON.stringify(logs), /<event> does nothing.*script call has no target/);
});

test("two classes cannot share a var, or one's guards would admit to the other's method", async () => {
  class Other {
    run() {}
  }
  const event = (type) => `<event type="click" method="run" bean-class="${type}"/>`;
  const files = vroomFile(`<webpage uri="/a" var="v">${event('Bean')}${event('Other')}</webpage>`);
  const problems = await problemsOf({ files, classes: [Bean, Other] });
  assert.deepEqual(
    problems.map(({ code }) => code),
    ['duplicate-id'],
  );
  assert.match(problems[0].message, /"v" in session scope already holds a Bean/);
});
