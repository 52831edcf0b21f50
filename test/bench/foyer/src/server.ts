import { join } from 'node:path';
import { bootstrap, Delete, Get, Param, Post, Put, RequestMapping } from 'foyer-mvc';
import { Validate } from 'foyer-mvc';
import { greeting, resourcePaths, variant } from '../../workload.js';
import { Person } from './person.js';

const { routes, app: name, middleware, folder = name ? 'pages' : '.', config } = variant();
const { classes = [], options } = name ? await import(`./apps/${name}.js`) : {};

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
  classes: [Api, ...classes, ...resourcePaths(routes).map(resourceAt)],
  middleware: middleware ? [poweredBy] : [],
  config,
  logger: false,
  host: '127.0.0.1',
  port: 0,
  ...options,
});
console.log(app.url);
