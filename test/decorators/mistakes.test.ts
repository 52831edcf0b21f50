import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IsString } from 'class-validator';
import { Body, CrossOrigin, Filter, Get, Listener, Param, Post, Query } from 'foyer-mvc';
import { RequestMapping, Roles, Header, Upload, Validate, view } from 'foyer-mvc';
import { problemsOf, serve } from '../support/serve.js';

class Form {
  @IsString() name: string;
}

@RequestMapping('/m')
class Mistakes {
  @Get('/:a') first() {}
  @RequestMapping('/:b/') second() {}
  @Get('/path/:id') lacksParam(@Param('di') _id: number) {}
  @Get('/untyped') untyped(@Query('page') _page = 1) {}
  @Get('/primitive') primitive(_page: number) {}
  @Get('/twice') twice(_ctx, _other) {}
  @Post('/forgot') forgot(_form: Form) {}
  @Post('/body') body(@Body() _form: Form) {}
  @RequestMapping('/any') @Validate(Form) any(_form: Form) {}
  @Post('/view') @Validate(Form, { view: 'from' }) view(_form: Form) {}
  @Post('/two') @Validate(Form) @Validate(Form) twoForms() {}
  @Post('/none') @Validate(undefined) noForm() {}
  @Post('/list') @Validate(Form) list(@Body() _forms: Form[]) {}
  @Post('/bytes') @Validate(Form) bytes(@Body() _bytes: Buffer) {}
  @Post('/upload') upload(@Upload('file') _file: Buffer) {}
  @Get('/header') header(@Header('x-form') _form: Form) {}
  @Get('/rule') @Validate({ parameter: 'a', type: 'isEmial' }) rule() {}
  @Get('/old/:id?') oldSyntax() {}
  @Get('/a//b') unreachable() {}
  @RequestMapping({ path: '/verb', method: 'PSOT' }) verb() {}
  @Get({ path: '/id', id: 'Mistakes.first' }) sameId() {}
  @Get('/cors') @CrossOrigin('https://a.example/') cors() {}
  @Get('/field') field = () => undefined;
  @Get('/static') static fixed() {}
}

class Unmapped {
  @Get('/x') x() {}
}

@Filter('admin')
class NoFilter {}

@Listener()
@Validate(Form)
class Deaf {
  constructor(@Query('a') _a?: string) {}
}

const expected = [
  ['route-conflict', 'Mistakes.second', /"Mistakes.first".*both answer/],
  ['unknown-path-parameter', 'Mistakes.lacksParam', /Did you mean "id"/],
  ['untyped-parameter', 'Mistakes.untyped', /page: number = 1/],
  ['ambiguous-parameter', 'Mistakes.primitive', /parameter 1.*Add @Param/],
  ['ambiguous-parameter', 'Mistakes.twice', /parameter 2/],
  ['ambiguous-parameter', 'Mistakes.forgot', /add @Validate\(Form\)/],
  ['unvalidated-body', 'Mistakes.body', /Add @Validate\(Form\)/],
  ['form-needs-method', 'Mistakes.any', /@Post/],
  ['unknown-view', 'Mistakes.view', /Did you mean "form"/],
  ['bad-form', 'Mistakes.twoForms', /one form class/],
  ['bad-form', 'Mistakes.noForm', /circular import/],
  ['bad-form', 'Mistakes.list', /gets one Form.*@Validate\(\[Form\]\)/],
  ['bad-form', 'Mistakes.bytes', /declared as Buffer.*Declare it as Form/],
  ['untyped-parameter', 'Mistakes.upload', /Upload or Upload\[\]/],
  ['untyped-parameter', 'Mistakes.header', /"x-form" has no type that Foyer can convert text to/],
  ['unknown-validator', 'Mistakes.rule', /Did you mean "isEmail"/],
  ['bad-path', 'Mistakes.oldSyntax', /optional part as \{\/:name\}/],
  ['bad-path', 'Mistakes.unreachable', /must not have an empty/],
  ['bad-method', 'Mistakes.verb', /Did you mean "POST"/],
  ['duplicate-id', 'Mistakes.sameId', /Mistakes.first/],
  ['bad-value', 'Mistakes.cors', /no path or final slash/],
  ['misplaced-decorator', 'Mistakes.field', /Make this a method/],
  ['misplaced-decorator', 'Mistakes.fixed', /Remove "static"/],
  ['missing-mapping', 'Unmapped', /Add @RequestMapping\(\)/],
  ['bad-path', 'NoFilter', /a prefix such as/],
  ['unknown-method', 'NoFilter', /doFilter/],
  ['unknown-method', 'Deaf', /contextInitialized/],
  ['misplaced-decorator', 'Deaf', /belongs on a method/],
  ['misplaced-decorator', 'Deaf', /constructor/],
];

test('one start reports every mistake, with its code, its place and its cure', async () => {
  const classes = [Mistakes, Unmapped, NoFilter, Deaf];
  const problems = await problemsOf({ classes, files: { 'views/form.eta': '' } });
  for (const [code, place, cure] of expected) {
    const found = problems.some(
      (one) => one.code === code && one.place === place && cure.test(one.message),
    );
    assert.ok(found, `${code} at ${place} is not among ${JSON.stringify(problems, null, 1)}`);
  }
  const others = problems.filter((one) => !expected.some(([code]) => code === one.code));
  assert.deepEqual(
    others.map(({ place }) => place),
    ['Deaf'],
  );
});

function applied(decorators, design?) {
  class Plain {
    show(value) {
      return { value };
    }
  }
  if (design) Reflect.defineMetadata('design:paramtypes', design, Plain.prototype, 'show');
  decorators(Plain);
  return Plain;
}

const legacy = (type) => {
  Query('value')(type.prototype, 'show', 0);
  Get('/')(type.prototype, 'show', {});
  RequestMapping()(type);
};

test('decorators without metadata, as from esbuild, are a problem that names the flags', async () => {
  const standard = (type) => Roles('a')(type.prototype.show, { kind: 'method', name: 'show' });
  for (const decorators of [legacy, standard]) {
    const [problem, ...others] = await problemsOf({ classes: [applied(decorators)] });
    assert.deepEqual([problem.code, others], ['metadata-off', []]);
    assert.match(problem.message, /experimentalDecorators and emitDecoratorMetadata/);
  }
});

test('an enum that is emitted as itself, as by swc, converts as its values do', async (t) => {
  const numbers = await serve(t, { classes: [applied(legacy, [{ 1: 'One', One: 1 }])] });
  assert.deepEqual((await numbers.get('/?value=1')).json, { value: 1 });
  const words = await serve(t, { classes: [applied(legacy, [{ One: '1' }])] });
  assert.deepEqual((await words.get('/?value=1')).json, { value: '1' });
});

test("a view or a link that a handler's or a view's text names wrongly gets a warning", async (t) => {
  @RequestMapping()
  class Pages {
    @Get() home() {
      return view('hom');
    }
  }
  const files = { 'views/home.eta': "\n<%= it.urlFor('Pages.hom') %>" };
  const { logs, get } = await serve(t, { classes: [Pages], files });
  const warnings = logs.filter(({ code }) => code === 'doubtful-name');
  assert.deepEqual(
    warnings.map(({ place }) => place),
    ['Pages.home', 'views/home.eta:2'],
  );
  assert.equal((await get('/')).status, 500);
  assert.match(logs.at(-1).err.message, /Did you mean "home"/);
});

test('a mapped class without a route gets a warning', async (t) => {
  @RequestMapping('/idle')
  class Idle {
    list() {}
  }
  const { logs } = await serve(t, { classes: [Idle] });
  assert.match(logs.find(({ code }) => code === 'no-effect').msg, /^Idle: .*Put @Get\(\)/);
});

test('a login URL that nothing answers gets a warning', async (t) => {
  const files = { 'views/pages/login.eta': '' };
  for (const [login, count] of Object.entries({ '/login': 0, '/signin': 1, '//sso.example/': 0 })) {
    const { logs } = await serve(t, { files, urls: { login } });
    assert.equal(logs.filter(({ code }) => code === 'doubtful-name').length, count, login);
  }
});

test('a path parameter in braces is told how it is written', async () => {
  @RequestMapping('/items')
  class Items {
    @Get('/{id}') show(@Param('id') _id: string) {}
  }
  const [{ message }] = await problemsOf({ classes: [Items] });
  assert.match(message, /Write :id, not \{id\}\.$/);
});
