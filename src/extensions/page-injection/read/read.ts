import type { NamedCall } from '../../../model/handlers.js';
import type { PageEvent, PageForm, PageRule } from '../model.js';
import type { Problems } from '../../../model/problems.js';
import { compileRegex } from '../../../regex/compile.js';
import type { XmlElement } from '../../../xml/element.js';
import { checkGrammar } from '../../../xml/grammar.js';
import { text, type ValueType } from '../../../xml/values.js';
import { beanOf, type Bean } from './beans.js';
import { readEvents } from './events.js';
import { readForm } from './forms.js';
import { grammar } from './grammar.js';
import { expectOneOf, readTag } from './tags.js';

const objectPath: ValueType<string> = {
  parse: (value) => /^(window|document|navigator)(\.[\w$]+)*$/.exec(value)?.[0],
  cure: 'Write window, document, navigator, or a path from one of them such as document.body.',
};

export function readRules(root: XmlElement, problems: Problems): PageRule<NamedCall>[] {
  checkGrammar(root, grammar, problems);
  return root.all('webpage').flatMap((webpage) => readWebpage(webpage, problems) ?? []);
}

function readWebpage(webpage: XmlElement, problems: Problems): PageRule<NamedCall> | undefined {
  const pattern = webpage.requiredAttribute('uri', text);
  const uri = pattern && compileRegex(pattern.value, pattern.origin, problems);
  const pageBean = beanOf(webpage, {});
  const tags = webpage.children.flatMap((child) => readTag(child, problems) ?? []);
  const forms: PageForm<NamedCall>[] = [];
  const events = [
    ...readEvents(webpage, 'document', pageBean, problems),
    ...readElements(webpage, undefined, pageBean, problems),
  ];

  for (const object of webpage.all('object')) {
    const name = object.requiredAttribute('name', objectPath)?.value ?? '';
    events.push(...readEvents(object, name, beanOf(object, pageBean), problems));
  }
  for (const element of webpage.all('form')) {
    const id = element.requiredAttribute('id', text)?.value ?? '';
    const bean = beanOf(element, pageBean);
    const form = readForm(element, id, bean, problems);
    if (form) forms.push(form);
    events.push(
      ...readEvents(element, { id, tag: 'form' }, bean, problems),
      ...readElements(element, id, bean, problems),
    );
  }
  return uri && { uri, tags, events, forms, origin: webpage.origin };
}

function readElements(
  parent: XmlElement,
  form: string | undefined,
  bean: Bean,
  problems: Problems,
): PageEvent<NamedCall>[] {
  return parent.all('element').flatMap((element) => {
    expectOneOf(element, ['id', 'name'], problems);
    const id = element.attribute('id', text)?.value;
    const name = element.attribute('name', text)?.value;
    return readEvents(element, { id, name, form }, beanOf(element, bean), problems);
  });
}
