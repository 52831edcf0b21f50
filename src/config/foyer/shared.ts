import type { ReusableRule } from '../../model/layer.js';
import type { ParameterValue } from '../../model/model.js';
import type { Sourced } from '../../model/origin.js';
import type { Problems } from '../../model/problems.js';
import type { Destination } from '../../model/routes.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { addOnce } from '../../xml/unique.js';
import { boolean, oneOf, text, textOrEmpty } from '../../xml/values.js';

// The elements that may stand both at the top of the file and in a request.

const protocol = oneOf('http', 'https');

export function readParameter(
  element: XmlElement,
  parameters: Map<string, Sourced<ParameterValue>>,
  problems: Problems,
): void {
  const name = element.requiredAttribute('name', text);
  const value = element.requiredAttribute('value', textOrEmpty);
  if (name && value) addOnce(parameters, name, value, 'parameter', problems);
}

/** Reads a `url`, `forward` or `redirect`. Its `id` makes it a named URL; its `key` is given back. */
export function readDestination(
  element: XmlElement,
  { layer, problems }: DialectContext,
): { key: Sourced<string>; destination: Destination } | undefined {
  const { name, origin, attributes } = element;
  const how = name === 'forward' || name === 'redirect' ? name : undefined;
  if (!attributes.has('id') && !(how && attributes.has('key'))) {
    const needed = how ? '"key", the outcome that leads to it, or "id"' : '"id"';
    problems.add('missing-value', origin, `<${name}> needs the attribute ${needed}. Add it.`);
  }
  if (attributes.has('rewriteUrl') && attributes.has('rewrite')) {
    problems.add('bad-value', origin, '"rewrite" is another name for "rewriteUrl". Remove one.');
  }
  const id = element.attribute('id', text);
  const key = element.attribute('key', text);
  const url = element.requiredAttribute('url', text);
  const scheme = element.attribute('protocol', protocol)?.value;
  const rewriteName = attributes.has('rewrite') ? 'rewrite' : 'rewriteUrl';
  const rewrite = element.attribute(rewriteName, boolean)?.value;
  if (!url) return undefined;

  const destination: Destination = { url: url.value, how, protocol: scheme, rewrite, origin };
  if (id) addOnce(layer.urls, id, destination, 'URL', problems);
  return key && { key, destination };
}

/** Reads a `validation`. Its `id` makes it reusable. */
export function readValidation(
  element: XmlElement,
  { layer, problems }: DialectContext,
): ReusableRule | undefined {
  const id = element.attribute('id', text);
  const type = element.requiredAttribute('type', text);
  const details = {
    parameter: element.attribute('parameterName', text)?.value,
    arguments: element.attribute('arguments', textOrEmpty)?.value,
    errorMessage: element.attribute('errorMessage', text)?.value,
  };
  if (!type) return undefined;

  const rule = { type: type.value, ...details, origin: element.origin };
  if (id) addOnce(layer.validations, id, rule, 'validation', problems);
  return rule;
}
