import type { DispatchRule, RuleAction, ScriptLanguage } from './model.js';
import type { NamedCall } from '../../model/handlers.js';
import type { Problems } from '../../model/problems.js';
import { didYouMean } from '../../model/suggest.js';
import { compileRegex, type Regex } from '../../regex/compile.js';
import type { XmlElement } from '../../xml/element.js';
import { checkGrammar, type Grammar } from '../../xml/grammar.js';
import { oneOf, text, textOrEmpty } from '../../xml/values.js';
import { readResponse } from './read-response.js';

const rule = { attributes: ['pattern', 'exclude'], children: ['response', 'invocation'] };

const grammar: Grammar = {
  elements: {
    'vrd-config': { children: ['request*'] },
    request: rule,
    result: rule,
    response: { attributes: ['url', 'path', 'redirect'] },
    invocation: {
      attributes: ['method-name', 'bean-class', 'var', 'scope'],
      children: ['result*'],
    },
  },
};

const builtInPackage = 'net.openkoncept.vroom.vrd.';

const dispatchers = new Map<string, ScriptLanguage>([
  [`${builtInPackage}javascript.JavaScriptRequestDispatcher.dispatch`, 'javascript'],
  [`${builtInPackage}jython.JythonRequestDispatcher.dispatch`, 'python'],
  [`${builtInPackage}jruby.JRubyRequestDispatcher.dispatch`, 'ruby'],
  [`${builtInPackage}groovy.GroovyRequestDispatcher.dispatch`, 'groovy'],
]);

const scopes = oneOf('application', 'session', 'request');

export function readRules(root: XmlElement, problems: Problems): DispatchRule<NamedCall>[] {
  checkGrammar(root, grammar, problems);
  return root.all('request').flatMap((request) => readRule(request, 0, problems));
}

/** Gives no rule where it is faulty. `outerGroups` counts those of the patterns around it. */
function readRule(
  element: XmlElement,
  outerGroups: number,
  problems: Problems,
): DispatchRule<NamedCall>[] {
  const compile = (name: string): Regex | undefined => {
    const source = element.attributes.get(name);
    return source && compileRegex(source.value, source.origin, problems);
  };
  element.requiredAttribute('pattern', element.name === 'result' ? textOrEmpty : text);
  const pattern = compile('pattern');
  const exclude = element.attributes.get('exclude')?.value ? compile('exclude') : undefined;
  const groupCount = pattern ? pattern.groupCount || outerGroups : Infinity;
  const action = readAction(element, groupCount, problems);
  return pattern && action ? [{ pattern, exclude, action, origin: element.origin }] : [];
}

function readAction(
  parent: XmlElement,
  groupCount: number,
  problems: Problems,
): RuleAction<NamedCall> | undefined {
  const response = parent.child('response');
  const invocation = parent.child('invocation');
  if (response && invocation) {
    const message = `<${parent.name}> holds both a <response> and an <invocation>.`;
    const cure = 'Remove one, or move the response into a <result> of the invocation.';
    problems.add('bad-value', parent.origin, `${message} ${cure}`);
  }
  if (response) return readResponse(response, groupCount, problems);
  if (invocation) return readInvocation(invocation, groupCount, problems);
  const message = `<${parent.name}> needs a <response> or an <invocation> inside it. Add one.`;
  problems.add('missing-value', parent.origin, message);
  return undefined;
}

function readInvocation(
  element: XmlElement,
  groupCount: number,
  problems: Problems,
): RuleAction<NamedCall> | undefined {
  const { origin } = element;
  const results = element.all('result').flatMap((result) => readRule(result, groupCount, problems));
  const scope = element.attribute('scope', scopes)?.value ?? 'call';
  const variable = element.attribute('var', text)?.value;
  const beanClass = element.attribute('bean-class', text)?.value;
  const name = element.requiredAttribute('method-name', text)?.value;
  if (name === undefined) return undefined;

  const dot = name.lastIndexOf('.');
  const method = name.slice(dot + 1);
  const className = beanClass ?? name.slice(0, Math.max(dot, 0));
  const fullName = `${className}.${method}`;
  const language = dispatchers.get(fullName);
  if (language) return { kind: 'script', language, results, origin };

  if (className === '') {
    const cure = `Add a bean-class, or write method-name="Class.${method}".`;
    problems.add('missing-value', origin, `<invocation> names no class. ${cure}`);
  } else if (className.startsWith(builtInPackage)) {
    const hint = didYouMean(fullName, dispatchers.keys());
    problems.add('unknown-class', origin, `Foyer has no script dispatcher ${fullName}.${hint}`);
  } else if (dot > 0 && !`.${className}`.endsWith(`.${name.slice(0, dot).split('.').at(-1)}`)) {
    const message = `<invocation> names two classes, in "${name}" and in "${className}".`;
    problems.add('bad-value', origin, `${message} Write method-name="${method}".`);
  } else {
    const call = { className, method, variable: variable ?? className, scope, origin } as const;
    return { kind: 'call', call, results, origin };
  }
  return undefined;
}
