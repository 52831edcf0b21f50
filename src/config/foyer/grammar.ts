import { controlDefinitions } from '../../controls/list.js';
import type { ElementRule, Grammar } from '../../xml/grammar.js';
import { rootAttributes } from './root.js';

/** Of the grammar, which a file may state as `version`. A file that states none is of version 1. */
export const latestVersion = 1;

const urlAttributes = ['id', 'url', 'protocol', 'rewriteUrl', 'rewrite'];
const outcome: ElementRule = { attributes: ['key', ...urlAttributes] };
const outcomeReference: ElementRule = { attributes: ['key', 'idRef'] };
const shared = ['parameter*', 'forward*', 'redirect*', 'validation*'];
const controlElements = Object.fromEntries(
  controlDefinitions.flatMap(({ elements = {} }) => Object.entries(elements)),
);
const controlChildren = Object.keys(controlElements).map((name) => `${name}*`);

export const topLevelChildren = [
  'request*',
  'guard*',
  'path*',
  'role*',
  'url*',
  'message*',
  'service*',
  ...shared,
];

/** `foyer.xsd` describes the same grammar to editors. */
export const grammar: Grammar = {
  elements: {
    foyer: { attributes: ['version', ...rootAttributes], children: topLevelChildren },
    request: {
      attributes: [
        'ref',
        'id',
        'path',
        'redirectOld',
        'match',
        'matchRegExp',
        'method',
        'action',
        ...controlDefinitions.flatMap(({ attributes = [] }) => attributes),
        'handlerClass',
        'handlerMethod',
      ],
      children: [
        ...controlChildren,
        'forwardReference*',
        'redirectReference*',
        'validationReference*',
        ...shared,
      ],
    },
    path: { attributes: ['pattern'], children: controlChildren },
    role: { attributes: ['name'] },
    ...controlElements,
    parameter: { attributes: ['name', 'value'] },
    forward: outcome,
    redirect: outcome,
    forwardReference: outcomeReference,
    redirectReference: outcomeReference,
    url: { attributes: urlAttributes },
    validation: { attributes: ['id', 'parameterName', 'type', 'arguments', 'errorMessage'] },
    validationReference: { attributes: ['idRef', 'parameterName'] },
    message: { attributes: ['id', 'value', 'locale'] },
    service: { attributes: ['type', 'class'] },
    guard: { attributes: ['pattern', 'role', 'secureConnection'] },
  },
};
