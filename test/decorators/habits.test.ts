import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IsString } from 'class-validator';
import * as foyer from 'foyer-mvc';
import { postConstruct } from 'inversify';
import { problemsOf, serve } from '../support/serve.js';

// As under swc or in JavaScript, no type stops these calls.
const untyped: Record<string, (...args: unknown[]) => (...args: unknown[]) => void> =
  foyer as never;
const { Body, CurrentUser, Get, Header, Param, Policy, Post, Query } = untyped;
const { RequestMapping, Roles, Service, Setting, Upload, Use, Validate } = untyped;

class Form {
  @IsString() name: string;
}

class ParseIntPipe {
  transform() {}
}

function assertEach(found: string[], expected: RegExp[]) {
  for (const pattern of expected) {
    assert.ok(
      found.some((text) => pattern.test(text)),
      `${pattern} is not in\n${found.join('\n')}`,
    );
  }
  assert.equal(found.length, expected.length, found.join('\n'));
}

async function warningsOf(t, options) {
  const { logs } = await serve(t, options);
  return logs.filter(({ level }) => level === 40).map(({ msg }) => msg);
}

test('what a decorator is given and ignores gets a warning', async (t) => {
  @Service('request')
  class Basket {}
  @Service({ scope: 'REQUEST' })
  class Visit {}
  class Base {
    @Post('/field') field(@Body('title') _title: string) {}
  }
  @RequestMapping({ path: '/', version: '1' })
  class Notes extends Base {
    @Setting('rate') rate = 1;
    constructor(_basket: Basket, _visit: Visit) {
      super();
    }
    @Get('/user') user(@CurrentUser('id') _id: number) {}
    @Get('/pipe/:id') pipe(@Param('id', ParseIntPipe) _id: number) {}
    @Get('/built') built(@Query('page', new ParseIntPipe()) _page: number) {}
    @Get('/option') option(@Query('page', { required: true }) _page: number) {}
    @Get('/header') @Header('Cache-Control', 'none') header() {}
    @Get(['/a', '/b']) paths() {}
    @Post({ path: '/status', status: 201 }) status() {}
    @Get('/roles') @Roles(['a', 'b']) roles() {}
    @Post('/form') @Validate(Form, { group: ['a'] }) form(_form: Form) {}
  }

  assertEach(await warningsOf(t, { classes: [Notes] }), [
    /^Basket: @Service ignores 'request'. Its options are: scope/,
    /^Visit: @Service has no scope 'REQUEST'/,
    /^Base.field: @Body ignores 'title'.*whole body.*ctx.parameter/,
    /^Notes: @RequestMapping has no option "version"/,
    /^Notes.rate: @Setting works only on a constructor's parameter/,
    /^Notes.user: @CurrentUser ignores 'id'.*whole user/,
    /^Notes.pipe: @Param ignores .*ParseIntPipe.*no pipes/,
    /^Notes.built: @Query ignores ParseIntPipe.*no pipes/,
    /^Notes.option: @Query has no option "required"/,
    /^Notes.header: .*@SetHeader/,
    /^Notes.paths: .*one @Get for each path/,
    /^Notes.status: @Post has no option "status"/,
    /^Notes.roles: @Roles was given a list/,
    /^Notes.form: @Validate has no option "group". Did you mean "groups"/,
  ]);
});

test('a missing name, or a second guard that would be dropped, stops the start', async () => {
  class Guard {
    allows() {}
    doFilter() {}
  }
  @RequestMapping()
  class Notes {
    @Get('/a') query(@Query() _query: Form) {}
    @Get('/b') @Validate(Form) checked(@Query() _query: Form) {}
    @Get('/c/:id') param(@Param() _params: object) {}
    @Get('/d') header(@Header() _headers: object) {}
    @Post('/e') upload(@Upload() _file: object) {}
    @Get('/f') @Policy(Guard, Guard) policies() {}
    @Get('/g') @Use(Guard, Guard) filters() {}
  }

  const problems = await problemsOf({ classes: [Notes] });
  assertEach(
    problems.map(({ place, message }) => `${place}: ${message}`),
    [
      /^Notes.query: @Query needs a name.*@Validate/,
      /^Notes.checked: @Query needs a name.*remove @Query\(\)/,
      /^Notes.param: @Param needs a name.*ctx.params/,
      /^Notes.header: @Header needs a name.*ctx.headers/,
      /^Notes.upload: @Upload needs the name/,
      /^Notes.policies: .*one @Policy for each/,
      /^Notes.filters: .*one @Use for each/,
    ],
  );
});

test('a decorator without its parentheses says so, where it would leave a route open', () => {
  class Notes {
    list() {}
  }
  const onMethod = [Notes.prototype, 'list', {}];
  const uses = [
    ['Roles SecureConnection Public CrossOrigin Get Post RequestMapping', onMethod, 'Notes.list'],
    ['Roles Service RequestMapping Listener Filter HealthCheck', [Notes], 'Notes'],
    ['Policy Use', onMethod, 'Notes.list'],
    ['RateLimit Timeout Limits SetHeader', onMethod, 'Notes'],
    ['RateLimit Timeout Limits SetHeader', [Notes], 'Notes'],
    ['Body CurrentUser Query Param Header', [Notes.prototype, 'list', 0], 'Notes.list'],
  ] as const;
  for (const [names, args, place] of uses) {
    for (const name of names.split(' ')) {
      const message = `${place}: @${name} needs its parentheses. Write @${name}().`;
      assert.throws(() => untyped[name](...args), { message });
    }
  }
});

test('what is left over from NestJS and Express gets a warning', async (t) => {
  // NestJS's decorators record on the class, or on the method's function.
  const nest = (key) => (target, _member?, descriptor?) =>
    Reflect.defineMetadata(key, [], descriptor?.value ?? target);
  const nestParameter = (target, member, _index) =>
    Reflect.defineMetadata('__routeArguments__', {}, target.constructor, member);
  @Service()
  class Database {
    onModuleInit() {}
    onModuleDestroy() {}
  }
  @Service()
  class Ported {
    @postConstruct() onModuleInit() {}
  }
  @RequestMapping()
  @nest('__guards__')
  class Notes {
    constructor(_database: Database, _ported: Ported) {}
    @Post() @nest('__httpCode__') add(@nestParameter _body: object) {}
  }
  const cookieParser = (_req, _res, next) => next();

  assertEach(await warningsOf(t, { classes: [Notes], middleware: [cookieParser] }), [
    /^Notes: .*@UseGuards.*@Policy/,
    /^Notes.add: .*@HttpCode/,
    /^Notes.add: .*decorator on a parameter/,
    /^Database.onModuleInit: .*@postConstruct/,
    /^Database.onModuleDestroy: .*@preDestroy/,
    /cookieParser takes 3 parameters.*Express/,
  ]);
});
