import type { Dialect, DialectContext } from '../dialect.js';
import { applyRootAttributes } from '../foyer/root.js';
import type { XmlElement } from '../../xml/element.js';
import { checkGrammar } from '../../xml/grammar.js';
import { boolean, text } from '../../xml/values.js';
import { readContentSettings } from './content.js';
import { readErrorPages } from './error-pages.js';
import { readFilters } from './filters.js';
import { grammar, serverElements } from './grammar.js';
import { readJspConfig } from './jsp-config.js';
import { readApplicationParameters } from './parameters.js';
import { reportNeedsJvm } from './reporting.js';
import { readSecurity } from './security.js';
import { readServlets } from './servlets.js';
import { readSessions } from './sessions.js';
import { localPath } from './url-patterns.js';

/** Reads a Servlet deployment descriptor. */
export const readWebApp: Dialect = (root, context) => {
  checkGrammar(root, grammar, context.problems);
  reportServerParts(root, context);
  readContextPath(root, context);
  readApplicationParameters(root, context);
  readListeners(root, context);
  readFilters(root, readServlets(root, context), context);
  readSecurity(root, context);
  readSessions(root, context);
  readErrorPages(root, context);
  readContentSettings(root, context);
  readJspConfig(root, context);
};

function reportServerParts(root: XmlElement, { problems }: DialectContext): void {
  for (const element of root.children) {
    if (!serverElements.includes(element.name)) continue;
    reportNeedsJvm(element, 'Remove it, and provide what it stood for as a @Service().', problems);
  }
  const complete = root.attribute('metadata-complete', boolean);
  if (complete?.value) {
    const message = 'metadata-complete does not switch decorators off. Remove it.';
    problems.add('no-effect', complete.origin, message);
  }
}

function readContextPath(root: XmlElement, { layer, problems }: DialectContext): void {
  const element = root.child('default-context-path');
  const path = element?.text ? element.content(localPath) : undefined;
  if (path) applyRootAttributes(new Map([['contextPath', path]]), layer, problems);
}

function readListeners(root: XmlElement, { layer }: DialectContext): void {
  for (const listener of root.all('listener')) {
    const type = listener.requiredChild('listener-class')?.content(text);
    if (!type) continue;
    const { value: name, origin } = type;
    layer.components.push({ kind: 'listener', name, type: name, parameters: {}, origin });
  }
}
