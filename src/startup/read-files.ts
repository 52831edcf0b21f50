import { isAbsolute, join, relative, sep } from 'node:path';
import type { Extension } from '../extensions/extension.js';
import { extensionEntries } from '../extensions/list.js';
import { emptyLayer, type Layer } from '../model/layer.js';
import type { Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import type { Dialect, JavaClasses } from '../config/dialect.js';
import type { XmlElement } from '../xml/element.js';

/** By root element. Each is loaded when a file needs it. */
const dialects = new Map<string, () => Promise<Dialect>>([
  ['foyer', async () => (await import('../config/foyer/read.js')).readFoyer],
  ['properties', async () => (await import('../config/properties/read.js')).readProperties],
  ['web-app', async () => (await import('../config/web-app/read.js')).readWebApp],
]);

/** What the files say. */
export interface Configuration {
  readonly layers: readonly Layer[];
  readonly files: readonly string[];
  /** Those that the files may use, by their root elements. */
  readonly extensions: ReadonlyMap<string, Extension>;
}

/**
 * Reads each file into a layer. A file that is listed twice takes its last place, and one that is
 * only included follows the file that includes it.
 */
export async function readConfiguration(
  files: readonly string[],
  root: string,
  problems: Problems,
): Promise<Configuration> {
  const listed = files.filter((path, index) => index === files.lastIndexOf(path));
  const layerOf = new Map(listed.map((path) => [path, emptyLayer()]));
  const result = { layers: [] as Layer[], files: [] as string[] };
  const extensions = new Map<string, Extension>();

  async function read(path: string, layer: Layer, askedAt?: Origin): Promise<void> {
    result.layers.push(layer);
    result.files.push(path);
    const name = pathBelow(root, path) ?? path;
    const { loadXml } = await import('../xml/load.js');
    const element = await loadXml({ path, name, origin: askedAt ?? { file: name } }, problems);
    if (!element) return;

    const included: Parameters<typeof read>[] = [];
    function include(file: string, origin: Origin): Layer | undefined {
      const target = join(root, file);
      if (pathBelow(root, target) === undefined) {
        const message = `${file} is not below the application's root. Move it there.`;
        problems.add('unreadable-file', origin, message);
        return undefined;
      }
      const further = layerOf.get(target) ?? emptyLayer();
      if (!layerOf.has(target)) included.push([target, further, origin]);
      layerOf.set(target, further);
      return further;
    }

    await addExtensionsFor(element, extensions);
    const dialect = extensions.get(element.name)?.read ?? (await dialectOf(element, problems));
    dialect?.(element, { layer, problems, root, include, javaClasses: javaClassesOf(extensions) });
    for (const further of included) await read(...further);
  }

  for (const [path, layer] of [...layerOf]) await read(path, layer);
  const rank = (name: string): number => extensionEntries.findIndex((one) => one.root === name);
  return { ...result, extensions: new Map([...extensions].sort(([a], [b]) => rank(a) - rank(b))) };
}

/** A `web.xml` may name the Java classes of any extension. */
async function addExtensionsFor(element: XmlElement, inUse: Map<string, Extension>): Promise<void> {
  for (const { root, load } of extensionEntries) {
    const isNeeded = element.name === root || element.name === 'web-app';
    if (isNeeded && !inUse.has(root)) inUse.set(root, (await load()).begin());
  }
}

function javaClassesOf(extensions: ReadonlyMap<string, Extension>): JavaClasses {
  const all = [...extensions.values()].map(({ javaClasses }) => javaClasses);
  return {
    servlets: Object.assign({}, ...all.map(({ servlets }) => servlets)),
    filters: Object.assign({}, ...all.map(({ filters }) => filters)),
  };
}

async function dialectOf(root: XmlElement, problems: Problems): Promise<Dialect | undefined> {
  const load = dialects.get(root.name);
  if (load) return load();
  const { isEjwFile, readFoyer } = await import('../config/foyer/read.js');
  if (isEjwFile(root)) return readFoyer;

  const names = [...dialects.keys(), ...extensionEntries.map((entry) => entry.root)];
  const cure = didYouMean(root.name, names) || ` Use one of: ${names.join(', ')}.`;
  const message = `<${root.name}> is not a root element that Foyer knows.${cure}`;
  problems.add('unknown-dialect', root.origin, message);
  return undefined;
}

function pathBelow(root: string, path: string): string | undefined {
  const below = relative(root, path);
  const parts = below.split(sep);
  return below === '' || parts[0] === '..' || isAbsolute(below) ? undefined : parts.join('/');
}
