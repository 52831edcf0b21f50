import { controlDefinitions } from '../../controls/list.js';
import type { ControlChange } from '../../model/controls.js';
import type { ParameterRule } from '../../model/handlers.js';
import {
  emptyLayer,
  type OutcomeReference,
  type RequestChange,
  type RuleReference,
} from '../../model/layer.js';
import type { Origin, Sourced } from '../../model/origin.js';
import { Problems } from '../../model/problems.js';
import type { Destination } from '../../model/routes.js';
import { compileRegex } from '../../regex/compile.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { addOnce } from '../../xml/unique.js';
import { boolean, text } from '../../xml/values.js';
import { readDestination, readParameter, readValidation } from './shared.js';
import { methodList, urlPattern } from './values.js';

/**
 * Reads each `<request>` now, for its mistakes and the ids that it declares, and again when its
 * change is asked for. To keep the changes would take as much memory as the routes that they make.
 */
export function readRequests(root: XmlElement, context: DialectContext): Iterable<RequestChange> {
  for (const element of root.each('request')) readRequest(element, context);
  return {
    *[Symbol.iterator]() {
      const withoutEffect = { ...context, layer: emptyLayer(), problems: new Problems() };
      for (const element of root.each('request')) {
        const change = readRequest(element, withoutEffect);
        if (change) yield change;
      }
    },
  };
}

function readRequest(element: XmlElement, context: DialectContext): RequestChange | undefined {
  const { problems } = context;
  const target = readTarget(element, problems);
  const change: RequestChange = {
    by: target?.by ?? 'id',
    name: target?.name ?? '',
    path: element.attribute('path', text),
    redirectOld: readRedirectOld(element, problems),
    match: readMatch(element, problems),
    methods: element.attribute('method', methodList),
    action: element.attribute('action', text),
    handlerClass: element.attribute('handlerClass', text),
    handlerMethod: element.attribute('handlerMethod', text),
    controls: readControls(element, problems),
    parameters: readParameters(element, problems),
    outcomes: readOutcomes(element, context),
    rules: readRules(element, context),
    origin: element.origin,
  };
  return target && change;
}

function readTarget(
  request: XmlElement,
  problems: Problems,
): Pick<RequestChange, 'by' | 'name'> | undefined {
  const hasRef = request.attributes.has('ref');
  if (hasRef === request.attributes.has('id')) {
    const message = '<request> needs either "ref", to change routes, or "id", to add one.';
    if (hasRef) problems.add('bad-value', request.origin, `${message} Remove one of the two.`);
    else problems.add('missing-value', request.origin, message);
    return undefined;
  }
  const by = hasRef ? 'ref' : 'id';
  const name = request.attribute(by, text);
  return name && { by, name: name.value };
}

function readRedirectOld(request: XmlElement, problems: Problems): Origin | undefined {
  const stated = request.attribute('redirectOld', boolean);
  if (!stated?.value) return undefined;
  if (request.attributes.has('ref') && request.attributes.has('path')) return stated.origin;
  const message =
    'redirectOld works only when a route is moved. Give the <request> a "ref" and the new "path".';
  problems.add('missing-value', stated.origin, message);
  return undefined;
}

function readMatch(request: XmlElement, problems: Problems): RequestChange['match'] {
  const { attributes } = request;
  const name = attributes.has('matchRegExp') ? 'matchRegExp' : 'match';
  const origin = attributes.get(name)?.origin;
  if (!origin) return undefined;
  if (attributes.has('ref')) {
    const message = `<request ref> has no attribute "${name}". Move the route with "path".`;
    problems.add('unknown-attribute', origin, message);
    return undefined;
  }
  if (attributes.has('path')) {
    problems.add('bad-value', origin, `<request> has both "path" and "${name}". Remove one.`);
  }
  if (name === 'match') return request.attribute(name, urlPattern);
  const source = request.attribute(name, text);
  const regex = source && compileRegex(source.value, origin, problems);
  return regex && { value: { kind: 'regex', regex }, origin };
}

export function readControls(holder: XmlElement, problems: Problems): RequestChange['controls'] {
  const changes: ControlChange[] = [];
  for (const definition of controlDefinitions) {
    if (definition.read) changes.push(...definition.read(holder, problems));
  }
  return changes.length > 0 ? changes : undefined;
}

function readParameters(request: XmlElement, problems: Problems): RequestChange['parameters'] {
  if (!request.child('parameter')) return undefined;
  const parameters = new Map<string, Sourced<string>>();
  for (const element of request.all('parameter')) readParameter(element, parameters, problems);
  return parameters.size > 0 ? parameters : undefined;
}

function readOutcomes(request: XmlElement, context: DialectContext): RequestChange['outcomes'] {
  if (!request.hasChildren) return undefined;
  const outcomes = new Map<string, Destination | OutcomeReference>();
  for (const element of request.children) {
    const { name, origin } = element;
    if (name === 'forward' || name === 'redirect') {
      const outcome = readDestination(element, context);
      if (outcome) addOnce(outcomes, outcome.key, outcome.destination, 'outcome', context.problems);
    } else if (name === 'forwardReference' || name === 'redirectReference') {
      const key = element.requiredAttribute('key', text);
      const idRef = element.requiredAttribute('idRef', text)?.value;
      const how = name === 'forwardReference' ? 'forward' : 'redirect';
      if (key && idRef) addOnce(outcomes, key, { idRef, how, origin }, 'outcome', context.problems);
    }
  }
  return outcomes.size > 0 ? outcomes : undefined;
}

function readRules(request: XmlElement, context: DialectContext): RequestChange['rules'] {
  const rules: (ParameterRule | RuleReference)[] = [];
  for (const element of request.children) {
    if (element.name === 'validation') {
      const parameter = element.requiredAttribute('parameterName', text)?.value;
      const rule = readValidation(element, context);
      if (rule && parameter) rules.push({ ...rule, parameter });
    } else if (element.name === 'validationReference') {
      const idRef = element.requiredAttribute('idRef', text)?.value;
      const parameter = element.attribute('parameterName', text)?.value;
      if (idRef) rules.push({ idRef, parameter, origin: element.origin });
    }
  }
  return rules.length > 0 ? rules : undefined;
}
