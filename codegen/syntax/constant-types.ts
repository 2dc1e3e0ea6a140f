import type { Literal } from '../shared/model.js';
import { ts } from '../project/typescript.js';

/** What an expression is known to be before the program runs, and where it is written. */
export type Constant = { readonly node: ts.Node } & (
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'class'; readonly symbol: ts.Symbol }
  | { readonly kind: 'array'; readonly items: readonly Constant[] }
  | { readonly kind: 'object'; readonly members: ReadonlyMap<string, Constant> }
  /** `nameOf` marks a class's `name`, which a minifier may still change. */
  | { readonly kind: 'unknown'; readonly nameOf?: ts.Symbol }
);

/** What a type alone says of a value. */
export function constantOfType(
  checker: ts.TypeChecker,
  type: ts.Type,
  node: ts.Node,
  depth = 0,
): Constant {
  const literalType = literalOfType(checker, type);
  if (literalType) return { kind: 'literal', node, value: literalType.value };
  const symbol = type.getSymbol();
  if (symbol && symbol.flags & ts.SymbolFlags.Class && checker.getTypeOfSymbol(symbol) === type) {
    return { kind: 'class', node, symbol };
  }
  if (depth < 2 && checker.isTupleType(type)) {
    const tuple = type as ts.TupleTypeReference;
    const items = checker
      .getTypeArguments(tuple)
      .map((it) => constantOfType(checker, it, node, depth + 1));
    if (tuple.target.minLength === items.length) return { kind: 'array', node, items };
  }
  // Only the type of an `as const` object lists every member that the value has.
  const properties = depth < 1 && symbol?.name === '__type' ? type.getProperties() : [];
  if (properties.length && properties.every(isReadonly) && !ts.isObjectLiteralExpression(node)) {
    const members = properties.map(
      (each) =>
        [
          each.name,
          constantOfType(checker, checker.getTypeOfSymbol(each), node, depth + 1),
        ] as const,
    );
    return { kind: 'object', node, members: new Map(members) };
  }
  return { kind: 'unknown', node };
}

/** The one value that a type allows. */
export function literalOfType(
  checker: ts.TypeChecker,
  type: ts.Type,
): { value: Literal } | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return { value: type.value };
  if (type.flags & ts.TypeFlags.BooleanLiteral) {
    return { value: checker.isTypeAssignableTo(type, checker.getTrueType()) };
  }
  if (type.flags & ts.TypeFlags.Null) return { value: null };
  return type.flags & ts.TypeFlags.Undefined ? { value: undefined } : undefined;
}

/** A class, or a global such as `Date`, which is declared as an interface and a variable. */
export function isClassSymbol(checker: ts.TypeChecker, symbol: ts.Symbol): boolean {
  if (symbol.flags & ts.SymbolFlags.Class) return true;
  return (
    !!(symbol.flags & ts.SymbolFlags.Interface && symbol.flags & ts.SymbolFlags.Variable) &&
    isGlobal(checker, symbol) &&
    checker.getTypeOfSymbol(symbol).getConstructSignatures().length > 0
  );
}

export function isGlobal(checker: ts.TypeChecker, symbol: ts.Symbol): boolean {
  const meaning = ts.SymbolFlags.Type | ts.SymbolFlags.Value | ts.SymbolFlags.Namespace;
  return checker.resolveName(symbol.name, undefined, meaning, false) === symbol;
}

function isReadonly({ valueDeclaration }: ts.Symbol): boolean {
  return (
    !!valueDeclaration &&
    !!(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Readonly)
  );
}
