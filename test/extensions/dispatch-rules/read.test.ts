import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forwards, redirects, rulesFile, Targets } from './support.js';
import { problemsOf } from '../../support/serve.js';

const inRequest = (content) => `<request pattern="/a">${content}</request>`;
const invoking = (attributes) => inRequest(`<invocation ${attributes}/>`);

const mistakes = [
  ['<request><response url="/account"/></request>', 'missing-value', /"pattern"/],
  [inRequest(''), 'missing-value', /needs a <response> or an <invocation>/],
  [inRequest('<response/>'), 'missing-value', /"url"/],
  [inRequest('<response url="/account" path="/account"/>'), 'bad-value', /both "url" and "path"/],
  [inRequest('<response url="/account" redirct="true"/>'), 'unknown-attribute', /"redirect"/],
  [inRequest('<response url="/account" redirect="yes"/>'), 'bad-value', /true or false/],
  [
    inRequest('<response url="/account"/><invocation method-name="Targets.account"/>'),
    'bad-value',
    /holds both/,
  ],
  [forwards('*.py', '/#{1}'), 'bad-regex', /Write \.\* for any text/],
  [forwards('/a', '/#{1}'), 'bad-value', /no such group/],
  [forwards('/a', '/#{contextpath}'), 'bad-value', /Only #\{contextPath\}/],
  [forwards('/a', 'https://example.com/'), 'bad-value', /redirect="true"/],
  [forwards('/a', '/WEB-INF/none.jsp'), 'unknown-view', /none/],
  ...[
    'https://#{1}.example.com/',
    '//#{1}',
    'https://example.#{1}',
    '#{1}://example.com',
    'https:#{1}',
    'https:/#{1}',
    '/\\#{1}',
  ].map((url) => [redirects('/(.*)', url), 'bad-value', /choose the host/]),
  [invoking('method-name="account"'), 'missing-value', /"Class.account"/],
  [invoking('method-name="Target.account"'), 'unknown-class', /"Targets"/],
  [invoking('method-name="Targets.acount"'), 'unknown-method', /"account"/],
  [invoking('method-name="Other.account" bean-class="Targets"'), 'bad-value', /two classes/],
  ...['parameters', '__proto__'].map((name) => [
    invoking(`method-name="Targets.account" scope="application" var="${name}"`),
    'bad-value',
    /is taken in application scope/,
  ]),
  [invoking('method-name="Targets.account" scope="page"'), 'bad-value', /application, session/],
  [
    invoking('method-name="net.openkoncept.vroom.vrd.jython.PythonRequestDispatcher.dispatch"'),
    'unknown-class',
    /Did you mean ".*JythonRequestDispatcher/,
  ],
];

for (const [rule, code, message] of mistakes) {
  test(`${code}: ${rule}`, async () => {
    const problems = await problemsOf({ classes: [Targets], files: rulesFile(`\n${rule}`) });
    assert.deepEqual(
      problems.map((problem) => problem.code),
      [code],
    );
    assert.match(problems[0].message, message);
    assert.match(problems[0].place, /^WEB-INF\/vrd-config\.xml:2:\d+$/);
  });
}
