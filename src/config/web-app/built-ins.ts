import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Layer } from '../../model/layer.js';
import type { Origin } from '../../model/origin.js';
import { didYouMean } from '../../model/suggest.js';
import type { DialectContext } from '../dialect.js';
import { applyRootAttributes, rootAttributes } from '../foyer/root.js';
import { convert } from '../../xml/element.js';
import { integer } from '../../xml/values.js';
import type { Parameters } from './parameters.js';
import { toUrlPattern, type MappingPattern } from './url-patterns.js';

interface Declaration {
  readonly name: string;
  readonly parameters: Parameters;
  readonly patterns: readonly MappingPattern[];
  readonly origin: Origin;
}

/** Does what a class of the original frameworks did, so that their descriptors load unchanged. */
type BuiltIn = (declaration: Declaration, context: DialectContext) => void;

export const builtInServlets: ReadonlyMap<string, BuiltIn> = new Map([
  ['ejw.RequestServlet', requestServlet],
  ['net.openkoncept.vroom.VroomController', vroomController],
]);

export const builtInFilters: ReadonlyMap<string, BuiltIn> = new Map([
  ['net.openkoncept.vroom.vrd.VRDFilter', filterReading('/WEB-INF/vrd-config.xml')],
  ['net.openkoncept.vroom.VroomFilter', filterReading('/WEB-INF/vroom-config.xml')],
]);

function requestServlet(declaration: Declaration, context: DialectContext): void {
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

function filterReading(defaultFile: string): BuiltIn {
  return (declaration, context) => {
    const { parameters, origin } = declaration;
    checkDeclaration(declaration, ['config-file'], context);
    const file = parameters.get('config-file') ?? { value: defaultFile, origin };
    const layer = context.include(file.value, file.origin);
    if (layer) confine(layer, declaration);
  };
}

function vroomController(declaration: Declaration, context: DialectContext): void {
  const { layer, problems, root } = context;
  const { name, parameters, patterns, origin } = declaration;
  const [sizeName, folderName] = ['upload-file-size-threshold', 'upload-file-temp-folder'];
  checkDeclaration(declaration, [sizeName, folderName], context);

  const [pattern, ...others] = patterns;
  const path = pattern && pathOf(pattern);
  if (path && others.length === 0) {
    layer.settings.eventsPath = { value: path, origin };
  } else if (pattern) {
    const message = `"${name}" takes page events at one path. Map it to one such as /vroom.`;
    problems.add('bad-value', origin, message);
  }

  const size = parameters.get(sizeName);
  const bytes = integer({ min: 0, max: Number.MAX_SAFE_INTEGER });
  const maxFileSize = size && convert(size, bytes, `"${sizeName}"`, problems)?.value;
  // These descriptors write a folder of the application as /WEB-INF/temp.
  const location = parameters.get(folderName)?.value.replace(/^\/(?=WEB-INF\b)/, '');
  const folder = location ? resolve(root, location) : undefined;
  layer.settings.eventUploads = { value: { maxFileSize, folder }, origin };
}

function pathOf(pattern: MappingPattern): string | undefined {
  if (pattern.kind === 'prefix') return pattern.prefix;
  return pattern.kind === 'exact' ? pattern.path : undefined;
}

function confine(layer: Layer, { patterns }: Declaration): void {
  layer.within = [...(layer.within ?? []), ...patterns.map(toUrlPattern)];
}

function checkDeclaration(
  { name, parameters, patterns, origin }: Declaration,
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
