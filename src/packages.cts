// The CommonJS packages that every application needs. Node scans the source of such a package
// before it lets an ES module import it, which slows the start. Requiring them here spares that.
import 'reflect-metadata';
export import compose = require('koa-compose');
export import encodeUrl = require('encodeurl');
export import Koa = require('koa');
export import koaRouter = require('@koa/router');
export import pathToRegexp = require('path-to-regexp');

// Packages that are loaded on first use, without waiting. A bundler follows these calls of
// `require`, and would not follow one from `createRequire`.

export function loadInversify(): typeof import('inversify') {
  return require('inversify');
}

export function loadMessageFormat(): typeof import('intl-messageformat') {
  return require('intl-messageformat');
}
