import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Layer } from '../../model/layer.js';
import { didYouMean } from '../../model/suggest.js';
import type { ComponentDeclaration, DialectContext, JavaClass, JavaClasses } from '../dialect.js';
import { applyRootAttributes, rootAttributes } from '../foyer/root.js';
import { toUrlPattern } from './url-patterns.js';

/** The stand-in for a servlet or a filter class, where Foyer has one. */
export function builtInFor(
  kind: keyof JavaClasses,
  className: string,
  { javaClasses }: DialectContext,
): JavaClass | undefined {
  const known = { ...ownClasses[kind], ...javaClasses[kind] };
  return Object.hasOwn(known, className) ? known[className] : undefined;
}

const ownClasses: JavaClasses = { servlets: { 'ejw.RequestServlet': requestServlet } };

function requestServlet(declaration: ComponentDeclaration, context: DialectContext): void {
  const { parameters, origin } = declaration;
  // Files are always checked, whatever `validateXml` says.
  checkDeclaration(declaration, ['configFile', 'validateXml', ...rootAttributes], context);
  const file = parameters.get('configFile') ?? { value: '/WEB-INF/controller.xml', origin };
  const routesByConventionAlone =
    parameters.has('classPrefix') &&
    !parameters.has('configFile') &&
    !existsSync(join(context.root, file.value));

  const layer = routesByConventionAlone ? context.layer : context.include(file.value, file.origin);
  if (!layer) return;
  applyRootAttributes(parameters, layer, context.problems);
  confine(layer, declaration);
}

/** A filter that reads a further file, whose rules hold where the filter is mapped. */
export function filterReading(defaultFile: string): JavaClass {
  return (declaration, context) => {
    const { parameters, origin } = declaration;
    checkDeclaration(declaration, ['config-file'], context);
    const file = parameters.get('config-file') ?? { value: defaultFile, origin };
    const layer = context.include(file.value, file.origin);
    if (layer) confine(layer, declaration);
  };
}

function confine(layer: Layer, { patterns }: ComponentDeclaration): void {
  layer.within = [...(layer.within ?? []), ...patterns.map(toUrlPattern)];
}

export function checkDeclaration(
  { name, parameters, patterns, origin }: ComponentDeclaration,
  known: readonly string[],
  { problems }: DialectContext,
): void {
  if (patterns.length === 0) {
    problems.add('no-effect', origin, `"${name}" is mapped to no path. Map it, or remove it.`);
  }
  for (const [parameter, setting] of parameters) {
    if (known.includes(parameter)) continue;
    const cure = didYouMean(parameter, known) || ` It takes: ${known.join(', ')}.`;
    problems.add('no-effect', setting.origin, `"${name}" has no parameter "${parameter}".${cure}`);
  }
}
