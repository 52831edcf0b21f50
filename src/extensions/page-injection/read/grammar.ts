import type { Grammar } from '../../../xml/grammar.js';

const bean = ['bean-class', 'var', 'scope'];
const feed = { attributes: ['url', 'title'] };
const resource = { attributes: ['type', 'url'], text: true };
const tags = ['meta*', 'link*', 'rss*', 'rdf*', 'stylesheet*', 'script*'];

export const grammar: Grammar = {
  elements: {
    'vroom-config': { children: ['webpage*'] },
    webpage: {
      attributes: ['uri', ...bean],
      children: [...tags, 'object*', 'form*', 'element*', 'event*'],
    },
    meta: { attributes: ['name', 'http-equiv', 'content'] },
    link: { attributes: ['rel', 'type', 'url', 'title', 'media'] },
    rss: feed,
    rdf: feed,
    stylesheet: resource,
    script: resource,
    object: { attributes: ['name', ...bean], children: ['event*'] },
    element: { attributes: ['id', 'name', ...bean], children: ['event*'] },
    'form/element': {
      attributes: ['id', 'name', 'property', 'format', ...bean],
      children: ['event*'],
    },
    form: {
      attributes: ['id', 'method', ...bean],
      children: ['navigation*', 'element*', 'event*'],
    },
    navigation: { attributes: ['outcome', 'url', 'forward'] },
    event: { attributes: ['type', 'method', 'sync', ...bean], children: ['call*'] },
    call: { attributes: ['type', 'id', 'tag', 'name', 'attribute', 'value', 'url'], text: true },
  },
};
