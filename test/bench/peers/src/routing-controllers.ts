import 'reflect-metadata';
import { Body, createKoaServer, Delete, Get, JsonController } from 'routing-controllers';
import { Param, Post, Put } from 'routing-controllers';
import { greeting, resourcePaths, variant } from '../../workload.js';
import { Person } from './person.js';

@JsonController()
class Api {
  @Get('/json')
  json() {
    return greeting();
  }

  @Post('/people')
  add(@Body() person: Person) {
    return { name: person.name };
  }
}

function resourceAt(path) {
  @JsonController(path)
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
  return Resource;
}

const controllers = [Api, ...resourcePaths(variant().routes).map(resourceAt)];
const server = createKoaServer({ controllers }).listen(0, '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}`);
});
