import 'reflect-metadata';
import { Body, Controller, Delete, Get, HttpCode, Module, Param } from '@nestjs/common';
import { Post, Put, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { greeting, resourcePaths, variant } from '../../workload.js';
import { Person } from './person.js';

const { routes, platform } = variant();

@Controller()
class Api {
  @Get('/json')
  json() {
    return greeting();
  }

  @Post('/people')
  @HttpCode(200)
  add(@Body(new ValidationPipe({ whitelist: true })) person: Person) {
    return { name: person.name };
  }
}

function resourceAt(path) {
  @Controller(path)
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

@Module({ controllers: [Api, ...resourcePaths(routes).map(resourceAt)] })
class Application {}

const adapter =
  platform === 'fastify'
    ? new (await import('@nestjs/platform-fastify')).FastifyAdapter()
    : new (await import('@nestjs/platform-express')).ExpressAdapter();
const app = await NestFactory.create(Application, adapter, { logger: false });
await app.listen(0, '127.0.0.1');
console.log(await app.getUrl());
