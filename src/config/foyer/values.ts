import { METHODS } from 'node:http';
import { unescape } from 'node:querystring';
import { parseUrlPattern, urlPatternForms, type UrlPattern } from '../../model/patterns.js';
import { listOf, type ValueType } from '../../xml/values.js';

export const version: ValueType<number> = {
  parse: (text) => (/^[1-9]\d*(\.\d+)?$/.test(text) ? Number(text) : undefined),
  cure: 'Write 1, or leave it out.',
};

/** A `:name`, a `{…}`, a query or a dot segment would match no request, and so guard nothing. */
const neverInPath = /\/:|[{}?#;\\]|\/\.\.?(\/|$)/;

/** Paths are compared decoded, so one that was copied from the address bar is decoded too. */
export const urlPattern: ValueType<UrlPattern> = {
  parse: (text) => (neverInPath.test(text) ? undefined : parseUrlPattern(unescape(text))),
  cure: `${urlPatternForms} It takes no :parameter and no query.`,
};

const singleMethods = new Map(METHODS.map((method) => [method, [method]]));

export const methodList: ValueType<readonly string[]> = {
  parse(text) {
    const methods = singleMethods.get(text) ?? listOf(text.toUpperCase());
    return methods?.every((method) => METHODS.includes(method)) ? methods : undefined;
  },
  cure: 'Write HTTP methods with commas between them, such as GET, POST.',
};

export const host: ValueType<string> = {
  parse: (text) => (/^[^\s/\\?#@]+$/.test(text) ? URL.parse(`http://${text}`)?.host : undefined),
  cure: 'Write a host name such as shop.example.com, with no protocol or path.',
};

/** Takes Java's `de_CH` too, and gives the tag in lower case. */
export const languageTag: ValueType<string> = {
  parse(text) {
    const tag = text.toLowerCase().replaceAll('_', '-');
    return /^[a-z]{2,3}(-[a-z\d]{1,8}){0,8}$/.test(tag) ? tag : undefined;
  },
  cure: 'Write a language such as de, or with a region, de-CH.',
};

export const roleName: ValueType<string> = {
  parse: (text) => (/^[^,*]+$/.test(text) ? text : undefined),
  cure: 'Write one <role> for each name.',
};
