import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { quote, type XmlElement } from './element.js';

export interface ElementRule {
  readonly attributes?: readonly string[];
  /** Each may occur once or, with a `*` after its name, any number of times. Order is free. */
  readonly children?: readonly string[];
  readonly text?: boolean;
  /** Whatever it has and holds goes unchecked. */
  readonly opaque?: boolean;
}

export interface Grammar {
  /** By name, or by `parent/name` where the place matters. A child without a rule holds only text. */
  readonly elements: Readonly<Record<string, ElementRule>>;
  /** What every element may have, such as `id`. */
  readonly everywhere?: Pick<ElementRule, 'attributes' | 'children'>;
}

const textOnly: ElementRule = { text: true };

/** Reports every element, attribute and text that the grammar has no place for. */
export function checkGrammar(
  root: XmlElement,
  grammar: Grammar,
  problems: Problems,
  rootName = root.name,
): void {
  const { elements, everywhere } = grammar;

  function check(element: XmlElement, rule: ElementRule): void {
    if (rule.opaque) return;
    checkAttributes(element, joined(rule.attributes, everywhere?.attributes));
    if (element.text !== '' && !rule.text) {
      const message = `<${element.name}> takes no text, but holds ${quote(element.text)}.`;
      problems.add('bad-value', element.origin, `${message} Remove it, or make it a comment.`);
    }
    if (!element.hasChildren) return;
    checkChildren(element, joined(rule.children, everywhere?.children));
  }

  function checkAttributes(element: XmlElement, allowed: readonly string[]): void {
    for (let index = 0; index < element.attributes.size; index++) {
      const name = element.attributes.nameAt(index);
      if (allowed.includes(name)) continue;
      const origin = element.attributes.originAt(index);
      const message = `<${element.name}> has no attribute "${name}".${cureFor(name, allowed)}`;
      problems.add('unknown-attribute', origin, message);
    }
  }

  function checkChildren(parent: XmlElement, allowed: readonly string[]): void {
    const seen = new Set<string>();
    for (const child of parent.each()) {
      const { name } = child;
      const isSingle = allowed.includes(name);
      if (!isSingle && !allowed.includes(`${name}*`)) {
        const names = allowed.map((entry) => entry.replace('*', ''));
        const message = `<${parent.name}> has no element <${name}>.${cureFor(name, names)}`;
        problems.add('unknown-element', child.origin, message);
        continue;
      }
      if (isSingle && seen.has(name)) {
        const message = `<${parent.name}> takes only one <${name}>. Remove all but one.`;
        problems.add('bad-value', child.origin, message);
      }
      seen.add(name);
      check(child, elements[`${parent.name}/${name}`] ?? elements[name] ?? textOnly);
    }
  }

  check(root, elements[rootName] ?? textOnly);
}

function joined(own: readonly string[] = [], common?: readonly string[]): readonly string[] {
  return common ? [...own, ...common] : own;
}

function cureFor(name: string, allowed: readonly string[]): string {
  if (allowed.length === 0) return ' It takes none.';
  return didYouMean(name, allowed) || ` It takes: ${allowed.join(', ')}.`;
}
