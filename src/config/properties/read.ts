import type { RequestChange } from '../../model/layer.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { checkGrammar, type Grammar } from '../../xml/grammar.js';
import { addOnce } from '../../xml/unique.js';
import { text } from '../../xml/values.js';

const grammar: Grammar = {
  elements: {
    properties: { attributes: ['version'], children: ['comment', 'entry*'] },
    entry: { attributes: ['key'], text: true },
  },
};

/** Java's XML properties, each from an action to the class that handles it. */
export function readProperties(root: XmlElement, { layer, problems }: DialectContext): void {
  checkGrammar(root, grammar, problems);
  const changes = new Map<string, RequestChange>();
  for (const entry of root.all('entry')) {
    const action = entry.requiredAttribute('key', text);
    const handlerClass = entry.content({ ...text, cure: 'Write the name of a class in it.' });
    if (!action || !handlerClass) continue;
    const { origin } = entry;
    const change = { by: 'action', name: action.value, action, handlerClass, origin } as const;
    addOnce(changes, action, change, 'action', problems);
  }
  if (changes.size > 0) layer.requests = [...changes.values()];
}
