import { test } from 'node:test';
import { Get, RequestMapping } from 'foyer-mvc';
import { assertProblem, Echo } from '../config/support.js';

class Idle {}

@RequestMapping()
class Twins {
  @Get({ path: '/a', id: 'twin' }) first() {}
  @Get({ path: '/b', id: 'twin' }) second() {}
}

const servlet = (type) => `<web-app>
  <servlet><servlet-name>a</servlet-name><servlet-class>${type}</servlet-class></servlet>
</web-app>`;

const mistakes = [
  ['two methods with one id', '<foyer/>', 'duplicate-id', /"twin"/, { classes: [Twins] }],
  [
    'a handlerMethod without a class',
    '<foyer><url id="home" url="/"/><request id="a" handlerMethod="run"/></foyer>',
    'missing-value',
    /needs a handlerClass/,
  ],
  [
    'a reusable rule that is given no parameter',
    `<foyer>
      <validation id="number" type="isInt"/>
      <request id="a" handlerClass="Echo"><validationReference idRef="number"/></request>
    </foyer>`,
    'missing-value',
    /Add parameterName/,
  ],
  ['a servlet without a method', servlet('Idle'), 'unknown-method', /cannot be a servlet/],
  [
    "a servlet with an earlier file's name",
    servlet('Echo'),
    'duplicate-id',
    /An earlier file declares the servlet "a"/,
    { files: { 'WEB-INF/web.xml': servlet('Echo') } },
  ],
  [
    'an initDestroyHandler with neither method',
    '<foyer initDestroyHandler="Idle"/>',
    'unknown-method',
    /Give it init or destroy/,
  ],
];

for (const [mistake, xml, code, message, options] of mistakes) {
  test(`${mistake} is reported as ${code}`, () =>
    assertProblem(xml, code, message, { classes: [Echo, Idle], ...options }));
}
