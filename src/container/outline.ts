import tokenize from 'js-tokens';

/** What a module's text tells without running it. */
export interface ModuleOutline {
  /** An anonymous class has the empty name. */
  readonly classNames: readonly string[];
  /** The top-level classes with `@RequestMapping`, `@Filter` or the like. */
  readonly mappedNames: readonly string[];
  /** It is source, with decorators that are still to be compiled. */
  readonly hasDecorators: boolean;
  /** The specifiers of the modules that must finish loading before this one can. */
  readonly imports: readonly string[];
  /** It awaits `bootstrap()` or `createApp()` at its top level. */
  readonly startsApplication: boolean;
}

export const insignificant = /Comment$|^WhiteSpace$|^LineTerminatorSequence$/;
const afterClassName = new Set(['{', '<', 'extends', 'implements']);
const mappers = new Set(['RequestMapping', 'Filter', 'Listener', 'HealthCheck']);
const starters = new Set(['bootstrap', 'createApp']);

export function outlineOf(source: string): ModuleOutline {
  const words: string[] = [];
  for (const { type, value } of tokenize(source)) {
    if (!insignificant.test(type)) words.push(value);
  }

  const classNames: string[] = [];
  const mappedNames: string[] = [];
  const imports: string[] = [];
  let startsApplication = false;
  let importsOnlyTypes = false;
  let isMapped = false;
  let depth = 0;
  words.forEach((word, index) => {
    const ahead = (distance: number): string => words[index + distance] ?? '';
    const addImport = (literal: string): void => {
      if (/^['"]/.test(literal)) imports.push(literal.slice(1, -1));
    };
    if (word === '{') depth++;
    if (word === '}') depth--;
    if (ahead(-1) === '.') return;

    if (word === 'class' && afterClassName.has(ahead(1))) classNames.push('');
    else if (word === 'class' && afterClassName.has(ahead(2)) && isName(ahead(1))) {
      classNames.push(ahead(1));
    }
    if (depth > 0) return;

    if (ahead(-1) === '@' && mappers.has(word)) isMapped = true;
    if (word === 'class' && isMapped) {
      if (!afterClassName.has(ahead(1))) mappedNames.push(ahead(1));
      isMapped = false;
    }
    // tsc writes `Name = __decorate([…], Name);`, and swc the same with `_ts_decorate`.
    if (/^_\w*decorate$/.test(word) && ahead(-1) === '=') {
      const call = words.slice(index, words.indexOf(';', index));
      if (call.some((other) => mappers.has(other))) mappedNames.push(call.at(-2) ?? '');
    }
    // A method's decorators are `__decorate([…], Name.prototype, …);`.
    if (/^_\w*decorate$/.test(word) && ahead(-1) !== '=') {
      const call = words.slice(index, words.indexOf(';', index));
      const name = call[call.lastIndexOf('prototype') - 2];
      if (call.includes('Catch') && call.includes('global') && name) mappedNames.push(name);
    }
    if (word === 'import' || word === 'export') importsOnlyTypes = ahead(1) === 'type';
    if ((word === 'import' || word === 'from') && !importsOnlyTypes) addImport(ahead(1));
    if (word === 'await' && ahead(1) === 'import') addImport(ahead(3));
    if (word === 'await' && starters.has(ahead(1))) startsApplication = true;
  });
  return {
    classNames,
    mappedNames,
    hasDecorators: words.includes('@'),
    imports,
    startsApplication,
  };
}

function isName(word: string): boolean {
  return /^[\p{ID_Start}$_]/u.test(word);
}
