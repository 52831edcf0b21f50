import { join, sep } from 'node:path';
import { format } from 'prettier';
import ts from 'typescript';
import { repository } from '../support/folders.js';
import { programOf } from './compiler.js';

const printer = ts.createPrinter({ removeComments: true });
const built = join(repository, 'dist/').replaceAll(sep, '/');
const byName = (a, b) => a.name.localeCompare(b.name, 'en');

/** The exports of each entry point, then all that they mention, as the built `.d.ts` files have it. */
export function describeApi(entryPoints) {
  const program = programOf(Object.values(entryPoints));
  const checker = program.getTypeChecker();
  const describer = new Describer(checker);

  const sections = Object.entries(entryPoints).flatMap(([name, file]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    const symbols = checker.getExportsOfModule(module).sort(byName);
    return [`// Exported by ${name}`, ...symbols.map((symbol) => describer.describe(symbol))];
  });
  sections.push('// Not exported, but part of the types above', ...describer.describeMentioned());
  const style = { parser: 'typescript', singleQuote: true, printWidth: 100 };
  return format(sections.join('\n\n'), style);
}

class Describer {
  #described = new Set();
  #mentioned = new Set();

  constructor(private checker) {}

  describe(symbol) {
    const target = this.#resolve(symbol);
    this.#described.add(target);
    const isTypeOnly = symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
    const texts = target.declarations.map((node) => this.#print(statementOf(node), isTypeOnly));
    if (symbol.name !== target.name) texts.unshift(`// Under the name ${symbol.name}`);
    if (isTypeOnly && target.flags & ts.SymbolFlags.Value) texts.unshift('// Only as a type');
    return texts.join('\n');
  }

  /** Describing one may mention more, which the loop then meets too. */
  describeMentioned() {
    const found = [];
    for (const symbol of this.#mentioned) {
      if (this.#described.has(symbol)) continue;
      found.push({ name: symbol.name, text: this.describe(symbol) });
    }
    return found.sort(byName).map(({ text }) => text);
  }

  #resolve(symbol) {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** Leaves out what users cannot reach, and what a move to another file would change. */
  #print(statement, isTypeOnly) {
    const visit = (node) => {
      if (isTypeOnly && needsClassValue(node)) return undefined;
      if (isKeysOfValue(node)) return this.#spellOut(node);
      if (ts.isIdentifier(node)) this.#mention(node);
      return ts.visitEachChild(node, visit, undefined);
    };
    return printer
      .printNode(ts.EmitHint.Unspecified, visit(statement), statement.getSourceFile())
      .replace(/^export /, '')
      .replace(/import\("\.[^"]*"\)\./g, '');
  }

  #spellOut(node) {
    const type = this.checker.getTypeFromTypeNode(node);
    const keys = type.types.map(({ value }) => value).sort();
    const { createUnionTypeNode, createLiteralTypeNode, createStringLiteral } = ts.factory;
    return createUnionTypeNode(keys.map((key) => createLiteralTypeNode(createStringLiteral(key))));
  }

  #mention(identifier) {
    const symbol = this.checker.getSymbolAtLocation(identifier);
    const target = symbol && this.#resolve(symbol);
    if (target?.declarations?.map(statementOf).some(isOwnStatement)) this.#mentioned.add(target);
  }
}

function statementOf(declaration) {
  return ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
}

function isOwnStatement({ parent }) {
  return parent !== undefined && ts.isSourceFile(parent) && parent.fileName.startsWith(built);
}

function needsClassValue(node) {
  const isStatic = node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.StaticKeyword);
  return isStatic || ts.isConstructorDeclaration(node);
}

function isKeysOfValue(node) {
  return node.operator === ts.SyntaxKind.KeyOfKeyword && ts.isTypeQueryNode(node.type);
}
