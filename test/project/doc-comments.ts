import ts from 'typescript';

/** These stand for the objects of other libraries, which users do not write by hand. */
const foreignTypes = ['Logger', 'RequestLogger', 'RedisClient', 'StandardSchema', 'UserRouter'];

export function exportsOf(program, file) {
  const checker = program.getTypeChecker();
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
}

/** The exports, members and options below `folder` for which an editor has nothing to show. */
export function undocumentedIn(program, file, folder) {
  const checker = program.getTypeChecker();
  const found = new Set();
  const seen = new Set();
  const isOwn = (node) => node.getSourceFile().fileName.startsWith(folder);

  function visitType(type, path) {
    if (seen.has(type) || foreignTypes.includes(type.symbol?.name)) return;
    seen.add(type);
    if (type.isUnion()) {
      for (const alternative of type.types) visitType(alternative, path);
      return;
    }
    for (const parameter of type.getCallSignatures().flatMap(({ parameters }) => parameters)) {
      visitType(checker.getTypeOfSymbol(parameter), path);
    }
    for (const member of type.getProperties().filter(needsComment)) {
      if (!member.declarations.some(hasComment)) found.add(`${path}.${member.name}`);
      visitType(checker.getTypeOfSymbol(member), `${path}.${member.name}`);
    }
  }

  /** A member that replaces one of the base class, as an error's `name` does, needs none. */
  function needsComment({ name, declarations }) {
    if (name.startsWith('#') || !declarations?.some(isOwn)) return false;
    const owner = checker.getTypeAtLocation(declarations[0].parent);
    return !owner.getBaseTypes()?.some((base) => base.getProperty(name));
  }

  for (const exported of exportsOf(program, file)) {
    const isAlias = exported.flags & ts.SymbolFlags.Alias;
    const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
    if (!symbol.declarations.every(hasComment)) found.add(exported.name);
    if (symbol.flags & ts.SymbolFlags.Type) {
      visitType(checker.getDeclaredTypeOfSymbol(symbol), exported.name);
    }
    if (symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable)) {
      visitType(checker.getTypeOfSymbol(symbol), exported.name);
    }
  }
  return [...found];
}

function hasComment(declaration) {
  return ts.getJSDocCommentsAndTags(declaration).some(({ comment }) => comment);
}
