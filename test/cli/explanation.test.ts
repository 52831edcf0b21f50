import assert from 'node:assert/strict';
import { test } from 'node:test';
import Router from '@koa/router';
import { IsOptional, Length, Matches } from 'class-validator';
import { CrossOrigin, Get, Post, RequestMapping, Roles, Validate } from 'foyer-mvc';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { needsDialect, pagesDialect, rulesDialect } from '../support/extensions.js';
import { filter, Mark, xml } from '../config/web-app/descriptor.js';
import { inspect } from './support.js';

class NoteForm {
  @Length(3, 200) text!: string;
  @IsOptional() @Matches(/^\d+$/) code?: string;
}

@RequestMapping('/notes')
class Notes {
  @Get('/:id') show() {}
  @Get('/new') compose() {}
  @Post('/new')
  @CrossOrigin('https://partner.example')
  @Validate(NoteForm, { view: 'form' })
  add(_form: NoteForm) {}
  validateAdd() {}
  @Get('/old') old() {}
  @Roles('auditor') audit() {}
}

const formLogin = {
  'auth-method': 'FORM',
  'form-login-config': { 'form-login-page': '/form.jsp', 'form-error-page': '/form.jsp' },
};

const inspection = await inspect({
  classes: [Notes, Mark],
  contextPath: '/app',
  users: { authenticate() {} },
  routers: [new Router().get('/health', () => {})],
  files: {
    'views/form.eta': '',
    'views/pages/about.eta': '',
    'public/img/a.png': '',
    'foyer.xml': `<foyer>
      <request ref="Notes.add">
        <parameter name="token" value="hush"/>
        <validation parameterName="rank" type="isInRange" arguments="1,5"/>
        <redirect key="success" url="/about"/>
      </request>
      <request id="latest" path="/notes/new" action="latest" handlerClass="Notes" handlerMethod="show"/>
    </foyer>`,
    'WEB-INF/web.xml': `<web-app>${filter('mark', { 'url-pattern': '/*' })}${xml({ 'login-config': formLogin })}</web-app>`,
    'WEB-INF/vrd-config.xml': `<vrd-config>
      <request pattern="/notes/(old)"><response url="#{contextPath}/archive/#{1}" redirect="true"/></request>
      <request pattern="/audit">
        <invocation bean-class="Notes" method-name="audit">
          <result pattern="ok"><response url="/about"/></result>
        </invocation>
      </request>
    </vrd-config>`,
    'WEB-INF/vroom-config.xml': `<vroom-config><webpage uri="/about|/notes/old">
      <script url="/a.js"/>
      <form id="f" bean-class="Notes" method="audit"/>
    </webpage></vroom-config>`,
  },
});
const deployed = await inspection.deploy();
const explain = (method, path) => explanationOf(deployed, method, `/app${path}`);
const texts = (facts) => facts.map(({ text }) => text);

test('it says why each rival lost', () => {
  assert.deepEqual(texts(explain('HEAD', '/notes/new').beats).sort(), [
    'Notes.add at /notes/new: only POST',
    'Notes.show at /notes/:id: less specific',
    'latest at /notes/new: only for action=latest',
  ]);
  assert.equal(explain('GET', '/notes/new?action=latest').route, 'latest');
});

test('it lists validation, outcomes and origins, but no values of parameters', () => {
  const explanation = explain('POST', '/notes/new');
  assert.deepEqual(texts(explanation.validation), [
    'NoteForm, else the view form',
    '  text: isLength(3, 200)',
    '  code: optional, matches(/^\\d+$/)',
    'rank: isInRange(1,5)',
    'Notes.validateAdd',
  ]);
  assert.deepEqual(texts(explanation.crossSite), ['allowed from https://partner.example']);
  assert.deepEqual(explanation.parameters, [{ text: 'token', origin: 'foyer.xml:3' }]);
  assert.deepEqual(texts(explanation.outcomes), ['success: redirect to /about']);
  assert.doesNotMatch(JSON.stringify(explanation), /hush/);
});

test(
  'a rule that redirects is the answer, not the route behind it',
  needsDialect(rulesDialect, pagesDialect),
  () => {
    const { kind, route, answer, beats, injections } = explain('GET', '/notes/old');
    assert.deepEqual([kind, route, injections], ['dispatch-rule', null, []]);
    assert.deepEqual(texts(answer), ['A redirect to /app/archive/old']);
    assert.equal(beats[0].text, 'Notes.old at /notes/old: the dispatch rule comes first');
  },
);

test("a rule's call is shown with its guards and results", needsDialect(rulesDialect), () => {
  assert.deepEqual(texts(explain('GET', '/audit').dispatch), [
    '/audit: call Notes.audit',
    '  needs role auditor',
    '  result ok: forward to /about',
  ]);
});

test('it lists what is added to a page', needsDialect(pagesDialect), () => {
  assert.deepEqual(explain('GET', '/about.jsp').injections, [
    { text: '<script src="/a.js">', origin: 'WEB-INF/vroom-config.xml:2' },
    { text: 'form #f calls Notes.audit', origin: 'WEB-INF/vroom-config.xml:3' },
  ]);
});

test('no filter sees the login form', () => {
  assert.deepEqual(texts(explain('POST', '/j_security_check').filters), []);
  assert.deepEqual(texts(explain('POST', '/notes/new').filters), ['mark']);
});

test('it explains what is not a route', () => {
  const answers = {
    'GET /app/about': 'The view pages/about',
    'GET /app/img/a.png': 'The file public/img/a.png',
    'GET /app/img': 'A redirect to /app/img/',
    'GET /app/health': 'A router in the option routers',
    'GET /app': 'A redirect to /app/',
    'PUT /app/about': '405: it allows GET, HEAD, OPTIONS',
    'OPTIONS /app/about': '204: it allows GET, HEAD, OPTIONS',
    'GET /app/absent': '404: nothing is there',
    'GET /about': '404: the application is below /app',
    'GET /app/../..': '400: The path is not valid: a leading dot-dot-segment leaves the root.',
  };
  for (const [request, answer] of Object.entries(answers)) {
    assert.deepEqual(texts(explanationOf(deployed, ...request.split(' ')).answer), [answer]);
  }
});
