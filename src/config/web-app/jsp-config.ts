import { posix } from 'node:path';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { text } from '../../xml/values.js';
import { jspCompilerElements } from './grammar.js';
import { declare, reportNeedsJvm } from './reporting.js';
import { patternsOf, servletPattern, toUrlPattern } from './url-patterns.js';

export function readJspConfig(root: XmlElement, context: DialectContext): void {
  const config = root.child('jsp-config');
  // DTD 2.3 has its tag libraries at the top.
  for (const taglib of [...root.all('taglib'), ...(config?.all('taglib') ?? [])]) {
    readTaglib(taglib, context);
  }
  for (const group of config?.all('jsp-property-group') ?? []) readPropertyGroup(group, context);
}

function readTaglib(taglib: XmlElement, { layer, problems }: DialectContext): void {
  const uri = taglib.requiredChild('taglib-uri')?.content(text);
  const location = taglib.requiredChild('taglib-location')?.content(text);
  if (!uri || !location) return;
  if (!/\.[cm]?[jt]s$/.test(location.value)) {
    const cure = `Replace ${location.value} with a .js module, whose exports views can then call.`;
    reportNeedsJvm(taglib, cure, problems);
    return;
  }

  // As the specification has it, a relative location starts in WEB-INF.
  const path = posix.resolve('/WEB-INF', location.value).slice(1);
  const name = posix.basename(uri.value, '.tld').replace(/^.*:/, '');
  const module = { value: path, origin: location.origin };
  declare(layer.viewHelpers, name, module, 'tag library', problems);
}

function readPropertyGroup(group: XmlElement, { layer, problems }: DialectContext): void {
  for (const setting of group.children) {
    if (!jspCompilerElements.includes(setting.name)) continue;
    reportNeedsJvm(setting, 'It is a setting of the JSP compiler. Remove it.', problems);
  }

  group.requiredChild('url-pattern');
  const patterns = patternsOf(group, servletPattern, problems).map(({ value }) =>
    toUrlPattern(value),
  );
  const targetsIn = (name: string): string[] =>
    group.all(name).flatMap((target) => target.content(text)?.value ?? []);
  const preludes = targetsIn('include-prelude');
  const codas = targetsIn('include-coda');
  if (preludes.length + codas.length === 0) return;
  layer.viewWrappers.push({ patterns, preludes, codas, origin: group.origin });
}
