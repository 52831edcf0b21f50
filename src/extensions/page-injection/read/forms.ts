import type { NamedCall } from '../../../model/handlers.js';
import type { FormField, Navigation, PageForm } from '../model.js';
import type { Problems } from '../../../model/problems.js';
import { isLocalUrl } from '../../../model/routes.js';
import { convert, type XmlElement } from '../../../xml/element.js';
import { addOnce } from '../../../xml/unique.js';
import { boolean, text, type ValueType } from '../../../xml/values.js';
import { callOf, type Bean } from './beans.js';

const propertyPath: ValueType<string[]> = {
  parse(value) {
    const path = value.split('.');
    const isName = (part: string): boolean => part !== '' && !(part in Object.prototype);
    return path.every(isName) ? path : undefined;
  },
  cure: 'Name a field of the bean, as in property="city" or property="address.city".',
};

/** Nothing for a form without a method, which only holds events. */
export function readForm(
  form: XmlElement,
  id: string,
  bean: Bean,
  problems: Problems,
): PageForm<NamedCall> | undefined {
  const fields = form.all('element').flatMap((element) => readField(element, problems) ?? []);
  const navigations = readNavigations(form, problems);
  if (form.child('navigation')) form.requiredAttribute('method', text);
  const call = callOf(form, bean, problems);
  return call && { id, call, fields, navigations, origin: form.origin };
}

function readField(element: XmlElement, problems: Problems): FormField | undefined {
  const name = element.attributes.get('id') ?? element.attributes.get('name');
  if (!name?.value) return undefined;
  const named = element.attributes.get('property') ?? name;
  const property = convert(named, propertyPath, 'The property of <element>', problems)?.value;
  const format = element.attribute('format', text)?.value;
  return property && { name: name.value, property, format, origin: element.origin };
}

function readNavigations(form: XmlElement, problems: Problems): Map<string, Navigation> {
  const navigations = new Map<string, Navigation>();
  for (const element of form.all('navigation')) {
    const outcome = element.requiredAttribute('outcome', text);
    const url = element.requiredAttribute('url', text)?.value;
    const forward = element.attribute('forward', boolean)?.value ?? false;
    if (outcome === undefined || url === undefined) continue;
    if (forward && !isLocalUrl(url)) {
      const message = `A forward cannot leave the site for ${url}. Remove forward="true".`;
      problems.add('bad-value', element.origin, message);
    }
    addOnce(navigations, outcome, { url, forward, origin: element.origin }, 'outcome', problems);
  }
  return navigations;
}
