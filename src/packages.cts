// The CommonJS packages that every application needs. Node scans the source of such a package
// before it lets an ES module import it, which slows the start. Requiring them here spares that.

/** A bundler has copied Foyer into the application's own file. */
export const isBundled = typeof __filename !== 'string' || !__filename.endsWith('packages.cjs');

// In a bundle that is an ES module, Koa's calls of `require` for Node's own modules look for this.
try {
  require('node:os');
} catch {
  const script = process.getBuiltinModule('node:path').resolve(process.argv[1] ?? 'index.js');
  globalThis.require = process.getBuiltinModule('node:module').createRequire(script);
}

import 'reflect-metadata';
export import compose = require('koa-compose');
export import encodeUrl = require('encodeurl');
export import Koa = require('koa');
export import pathToRegexp = require('path-to-regexp');

// Packages that are loaded on first use, without waiting. A bundler follows these calls of
// `require`, and would not follow one from `createRequire`.

export function loadInversify(): typeof import('inversify') {
  return require('inversify');
}

export function loadRouter(): typeof import('@koa/router') {
  return require('@koa/router');
}

export function loadMessageFormat(): typeof import('intl-messageformat') {
  return require('intl-messageformat');
}

export function loadIconv(): typeof import('iconv-lite') {
  return require('iconv-lite');
}

export function loadRe2(): typeof import('re2js', { with: { 'resolution-mode': 'import' } }) {
  return require('re2js');
}

type FormatCheck = (text: string, options?: object) => boolean;

export const formatChecks = {
  isEmail: (): FormatCheck => require('validator/lib/isEmail.js'),
  isURL: (): FormatCheck => require('validator/lib/isURL.js'),
  isCreditCard: (): FormatCheck => require('validator/lib/isCreditCard.js'),
  isISBN: (): FormatCheck => require('validator/lib/isISBN.js'),
};

// A bundler lets an optional peer be absent only if its `require` stands in a `try`.

/** The exports of class-transformer's storage module, for each copy that the application has. */
export function transformerStorageModules(): unknown[] {
  try {
    if (isBundled) return [require('class-transformer/cjs/storage.js')];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return [];
    throw error;
  }
  return Object.entries(require.cache)
    .filter(([file]) => /class-transformer[\\/]cjs[\\/]storage\.js$/.test(file))
    .map(([, loaded]) => loaded?.exports);
}
