import { hasMethod, type Class } from '../classes.js';
import type { Component, ErrorPage } from '../model.js';
import type { Problems } from '../problems.js';
import { simpleName, type ClassNames } from './class-names.js';

const startOrder: readonly Component['kind'][] = [
  'listener',
  'lifecycle',
  'filter',
  'servlet',
  'health check',
];

const expectedMethods: Record<Component['kind'], readonly string[]> = {
  listener: ['contextInitialized', 'contextDestroyed', 'sessionCreated', 'sessionDestroyed'],
  lifecycle: ['init', 'destroy'],
  filter: ['doFilter'],
  servlet: [],
  'health check': ['check'],
};

/** Finds the components' classes, checks their methods, and puts them in starting order. */
export function linkComponents(
  decorated: readonly Component[],
  declared: readonly Component<string>[],
  names: ClassNames,
  problems: Problems,
): Component[] {
  const linked = declared.flatMap((component) => {
    const known = names.find(component.type, component.origin);
    return known ? { ...component, type: known.type } : [];
  });
  const byKind = new Map(startOrder.map((kind) => [kind, new Map<unknown, Component>()]));
  for (const component of [...decorated, ...linked]) {
    checkMethods(component, problems);
    byKind.get(component.kind)?.set(identityOf(component), component);
  }
  const loadRank = ({ loadOrder }: Component): number => loadOrder ?? Number.MAX_SAFE_INTEGER;
  return [...byKind.values()].flatMap((ofKind) =>
    [...ofKind.values()].sort((a, b) => loadRank(a) - loadRank(b)),
  );
}

/** A later file's filter replaces its namesake, and a listener that is named twice runs once. */
function identityOf({ kind, name, type }: Component): string | Class {
  return kind === 'filter' || kind === 'servlet' ? name : type;
}

function checkMethods({ kind, type, origin }: Component, problems: Problems): void {
  const expected = expectedMethods[kind];
  if (expected.length === 0 || expected.some((method) => hasMethod(type, method))) return;
  const message = `${type.name} would never be called. Give it ${expected.join(' or ')}.`;
  problems.add('unknown-method', origin, message);
}

export function linkErrorPages(
  pages: readonly ErrorPage<string>[],
  names: ClassNames,
  ownErrors: readonly Class[],
): ErrorPage[] {
  return pages.flatMap(({ errorType: name, ...page }) => {
    if (name === undefined) return page;
    const builtIn =
      names.candidates(name).length === 0 && builtInError(simpleName(name), ownErrors);
    const errorType = builtIn || names.find(name, page.origin)?.type;
    return errorType ? { ...page, errorType } : [];
  });
}

function builtInError(name: string, ownErrors: readonly Class[]): Class | undefined {
  const global: unknown = name.endsWith('Error') && Reflect.get(globalThis, name);
  return typeof global === 'function'
    ? (global as Class)
    : ownErrors.find((type) => type.name === name);
}
