import type { BeanScope, NamedCall } from '../../../model/handlers.js';
import type { Problems } from '../../../model/problems.js';
import type { XmlElement } from '../../../xml/element.js';
import { oneOf, text } from '../../../xml/values.js';

/** What an element and its ancestors say about the instance whose methods are called. */
export interface Bean {
  readonly className?: string;
  readonly variable?: string;
  readonly scope?: BeanScope;
}

const scopes = oneOf('application', 'session', 'request');

export function beanOf(element: XmlElement, parent: Bean): Bean {
  const className = element.attribute('bean-class', text)?.value ?? parent.className;
  const variable = element.attribute('var', text)?.value;
  const scope = element.attribute('scope', scopes)?.value ?? parent.scope;
  // One name holds one instance, so another class cannot share the parent's.
  const isOtherClass = parent.className !== undefined && className !== parent.className;
  return {
    className,
    variable: variable ?? (isOtherClass ? undefined : parent.variable),
    scope: scope ?? (variable === undefined ? undefined : 'session'),
  };
}

/** The call that the element's `method` names, if it has one. */
export function callOf(element: XmlElement, bean: Bean, problems: Problems): NamedCall | undefined {
  const named = element.attribute('method', text);
  if (!named) return undefined;
  const { value: method, origin } = named;
  const { className, variable, scope = 'application' } = bean;
  if (className !== undefined) {
    return { className, method, variable: variable ?? className, scope, origin };
  }
  const cure = `Add bean-class to this <${element.name}> or to an element around it.`;
  problems.add('missing-value', origin, `The method "${method}" has no class. ${cure}`);
  return undefined;
}
