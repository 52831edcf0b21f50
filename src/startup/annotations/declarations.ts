import { dirname, resolve } from 'node:path';
import { split, type Source, type Sources, type Words } from './words.js';

export interface Declaration {
  readonly kind: 'class' | 'enum' | 'const enum' | 'type';
  /** Of a type alias: what follows its `=`. */
  readonly definition: Words;
  readonly source: Source;
}

const endsAlias =
  /^(;|@|export|import|const|let|function|class|interface|type|enum|declare|abstract|async)$/;

/** The class, enum or type alias of that name. Only imports by a relative path are followed. */
export function declarationOf(
  name: string,
  source: Source,
  sources: Sources,
  visited = new Set<Source>(),
): Declaration | undefined {
  if (visited.has(source)) return undefined;
  visited.add(source);
  const own = ownDeclaration(name, source);
  if (own) return own;
  for (const { exported, specifier } of importsOf(name, source.words)) {
    const module = moduleAt(specifier, source, sources);
    const found = module && declarationOf(exported, module, sources, visited);
    if (found) return found;
  }
  return undefined;
}

function ownDeclaration(name: string, source: Source): Declaration | undefined {
  const { words } = source;
  for (const [index, word] of words.entries()) {
    if (words[index + 1] !== name) continue;
    if (word === 'class') return { kind: word, definition: [], source };
    if (word === 'enum') {
      return { kind: words[index - 1] === 'const' ? 'const enum' : word, definition: [], source };
    }
    if (word === 'type' && words[index + 2] === '=') {
      const rest = words.slice(index + 3);
      const end = rest.findIndex((other) => endsAlias.test(other));
      return { kind: word, definition: end < 0 ? rest : rest.slice(0, end), source };
    }
  }
  return undefined;
}

/** The modules that may provide the name, by `import`, `export … from` or `export *`. */
function importsOf(name: string, words: Words): { exported: string; specifier: string }[] {
  return words.flatMap((word, index) => {
    const specifier = word === 'from' && /^['"](\..*)['"]$/.exec(words[index + 1] ?? '')?.[1];
    if (!specifier) return [];
    if (words[index - 1] === '*') return { exported: name, specifier };
    if (words[index - 1] !== '}') return [];
    const entries = split(words.slice(words.lastIndexOf('{', index) + 1, index), ',');
    const entry = entries.find((names) => names.at(-1) === name);
    return entry ? { exported: entry.at(-3) ?? name, specifier } : [];
  });
}

function moduleAt(specifier: string, { file }: Source, sources: Sources): Source | undefined {
  const path = resolve(dirname(file), specifier);
  return [path.replace(/\.([cm]?)js$/, '.$1ts'), `${path}.ts`, `${path}/index.ts`]
    .map((candidate) => sources.get(candidate))
    .find(({ words }) => words.length > 0);
}
