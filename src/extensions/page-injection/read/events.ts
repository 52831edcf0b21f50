import type { NamedCall } from '../../../model/handlers.js';
import type { PageEvent, Reaction, Selector } from '../model.js';
import type { Problems } from '../../../model/problems.js';
import type { XmlElement } from '../../../xml/element.js';
import { boolean, oneOf, text, textOrEmpty, type ValueType } from '../../../xml/values.js';
import { beanOf, callOf, type Bean } from './beans.js';
import { expectOneOf } from './tags.js';

const eventType: ValueType<string> = {
  parse(value) {
    if (!/^[\w:.-]+$/.test(value)) return undefined;
    const name = value.replace(/^on(?!line$)(?=.)/i, '');
    // `onClick` is `click`, but `DOMContentLoaded` and a page's own events keep their case.
    return name === value || name.startsWith('DOM') ? name : name.toLowerCase();
  },
  cure: 'Name one event, such as onclick or click.',
};

/** The `<event>`s directly inside an element whose bean is `bean`. */
export function readEvents(
  parent: XmlElement,
  source: Selector | string,
  bean: Bean,
  problems: Problems,
): PageEvent<NamedCall>[] {
  return parent.all('event').flatMap((event) => {
    const { origin } = event;
    const type = event.requiredAttribute('type', eventType)?.value;
    const sync = event.attribute('sync', boolean)?.value ?? false;
    const call = callOf(event, beanOf(event, bean), problems);
    const reactions = event.all('call').flatMap((child) => readReaction(child, problems) ?? []);
    if (!event.attributes.has('method') && event.children.length === 0) {
      problems.add('no-effect', origin, 'This <event> does nothing. Add a method or a <call>.');
    }
    return type === undefined ? [] : [{ source, type, sync, call, reactions, origin }];
  });
}

function readReaction(element: XmlElement, problems: Problems): Reaction | undefined {
  const { origin } = element;
  const optional = (name: string): string | undefined => element.attribute(name, text)?.value;
  expectOneOf(element, ['value', 'url', 'text'], problems);

  const type = element.requiredAttribute('type', oneOf('update', 'script'))?.value;
  const selector = { id: optional('id'), name: optional('name'), tag: optional('tag') };
  const target = Object.values(selector).some(Boolean) ? selector : undefined;
  const attribute = optional('attribute');
  const url = optional('url');
  const value = element.attribute('value', textOrEmpty)?.value ?? (element.text || undefined);

  if (type === 'script' && (target || attribute)) {
    const message = 'A script call has no target or attribute. Remove it, or write type="update".';
    problems.add('no-effect', origin, message);
  } else if (attribute && /^(on[a-z]+|srcdoc)$/i.test(attribute) && value?.includes('#{')) {
    const message = `A value in "${attribute}" would be run as code.`;
    problems.add('bad-value', origin, `${message} Use a script call, or another attribute.`);
  }
  return type && { type, target, attribute, value, url, origin };
}
