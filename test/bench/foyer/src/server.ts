import { join } from 'node:path';
import { IsEmail, IsInt, Length, Max, Min } from 'class-validator';
import { bootstrap, Delete, Get, Param, Post, Put, RequestMapping } from 'foyer-mvc';
import { Roles, Validate, view, type Context } from 'foyer-mvc';
import { greeting, resourcePaths, rows, variant } from '../../workload.js';

const { routes, pages, middleware, folder = pages ? 'pages' : '.', config } = variant();

class Person {
  @Length(2, 80) name: string;
  @IsEmail() email: string;
  @IsInt() @Min(0) @Max(150) age: number;
}

@RequestMapping()
class Api {
  @Get('/json')
  json() {
    return greeting();
  }

  @Post('/people')
  @Validate(Person)
  add(person: Person) {
    return { name: person.name };
  }
}

@RequestMapping()
class Pages {
  @Get('/page')
  page() {
    return view('table', { rows });
  }

  @Post('/login')
  async login(ctx: Context) {
    await ctx.login({ id: 1, roles: ['clerk'] });
    return {};
  }

  @Get('/account')
  @Roles('clerk')
  account() {
    return view('table', { rows });
  }
}

function resourceAt(path) {
  @RequestMapping(path)
  class Resource {
    @Get()
    list() {
      return [];
    }

    @Post()
    create() {
      return {};
    }

    @Put('/:id')
    update(@Param('id') id: string) {
      return { id };
    }

    @Delete('/:id')
    remove(@Param('id') id: string) {
      return { id };
    }

    @Get('/:id')
    show(@Param('id') id: string) {
      return { id };
    }
  }
  return Object.defineProperty(Resource, 'name', { value: path.slice(1) });
}

async function poweredBy(ctx, next) {
  await next();
  ctx.set('X-Powered-By', 'Foyer');
}

const app = await bootstrap({
  root: join(import.meta.dirname, '..', folder),
  classes: [Api, ...(pages ? [Pages] : []), ...resourcePaths(routes).map(resourceAt)],
  middleware: middleware ? [poweredBy] : [],
  config,
  logger: false,
  host: '127.0.0.1',
  port: 0,
});
console.log(app.url);
