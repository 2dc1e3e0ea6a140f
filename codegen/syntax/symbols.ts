import { isOurFile } from '../project/packages.js';
import { ts } from '../project/typescript.js';

/** Sees through imports and re-exports. */
export function resolveAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The declared thing that a name, `a.b` or `a['b']` stands for. */
export function symbolOf(checker: ts.TypeChecker, node: ts.Node): ts.Symbol | undefined {
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(
        ts.isElementAccessExpression(node) ? node.argumentExpression : node,
      );
  return symbol && resolveAlias(checker, symbol);
}

/** Whether this package declares the symbol: `Apollo`, `Receive`, a method of the bus. */
export function isOurSymbol(symbol: ts.Symbol | undefined): boolean {
  return !!symbol?.declarations?.some((each) => isOurFile(each.getSourceFile().fileName));
}

/** The name under which this package declares what `expression` stands for, if it does. */
export function ourNameOf(checker: ts.TypeChecker, expression: ts.Expression): string | undefined {
  const origin = originOf(checker, expression);
  let symbol = symbolOf(checker, origin);
  const declaration = symbol?.valueDeclaration;
  if (declaration && ts.isBindingElement(declaration)) {
    const key = (declaration.propertyName ?? declaration.name).getText();
    symbol = checker.getTypeAtLocation(declaration.parent).getProperty(key);
    symbol &&= resolveAlias(checker, symbol);
  }
  return isOurSymbol(symbol) ? symbol?.name : undefined;
}

/** Follows `const a = b`, and the like in objects and default exports, to the last expression. */
export function originOf(checker: ts.TypeChecker, expression: ts.Expression): ts.Expression {
  const seen = new Set<ts.Node>();
  let origin = unwrap(expression);
  while (!seen.has(origin)) {
    seen.add(origin);
    const symbol = symbolOf(checker, origin);
    const declaration = isOurSymbol(symbol) ? undefined : symbol?.valueDeclaration;
    const next =
      declaration && (constantInitializerOf(declaration) ?? propertyValueOf(declaration));
    if (next) origin = unwrap(next);
  }
  return origin;
}

/** The expression that gives a declaration its one and only value. */
export function constantInitializerOf(declaration: ts.Declaration): ts.Expression | undefined {
  if (ts.isExportAssignment(declaration)) return declaration.expression;
  if (ts.isVariableDeclaration(declaration)) {
    return ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const
      ? declaration.initializer
      : undefined;
  }
  const fixed = ts.ModifierFlags.Static | ts.ModifierFlags.Readonly;
  const isFixed = (ts.getCombinedModifierFlags(declaration) & fixed) === fixed;
  return isFixed && ts.isPropertyDeclaration(declaration) ? declaration.initializer : undefined;
}

/** Drops parentheses and what only the compiler reads. */
export function unwrap(node: ts.Expression): ts.Expression {
  const isWrapper =
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node);
  return isWrapper ? unwrap(node.expression) : node;
}

export function propertyValueOf(declaration: ts.Declaration): ts.Expression | undefined {
  if (ts.isShorthandPropertyAssignment(declaration)) return declaration.name;
  return ts.isPropertyAssignment(declaration) ? declaration.initializer : undefined;
}
