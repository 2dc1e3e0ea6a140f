import { ts } from '../project/typescript.js';
import { symbolOf } from './symbols.js';

/** What follows `extends`. */
export function baseOf({
  heritageClauses,
}: ts.ClassLikeDeclaration): ts.ExpressionWithTypeArguments | undefined {
  return heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
}

/** Whether its base class is passed in. */
export function isMixin(checker: ts.TypeChecker, node: ts.ClassLikeDeclaration): boolean {
  const base = baseOf(node);
  const declaration = base && symbolOf(checker, base.expression)?.valueDeclaration;
  return !!declaration && ts.isParameter(declaration);
}

/** The type of a class's instances. */
export function instanceTypeOf(checker: ts.TypeChecker, node: ts.ClassLikeDeclaration): ts.Type {
  // Not by the node's type, which for an expression is that of the constructor.
  const keyword = node.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ClassKeyword)!;
  return ts.isClassExpression(node)
    ? checker.getDeclaredTypeOfSymbol(checker.getSymbolAtLocation(keyword)!)
    : checker.getTypeAtLocation(node);
}

/** The classes that a class extends, mixins included. The nearest comes first. */
export function ancestorsOf(
  checker: ts.TypeChecker,
  node: ts.ClassLikeDeclaration,
): ts.ClassLikeDeclaration[] {
  const parents = (instanceTypeOf(checker, node).getBaseTypes() ?? [])
    .flatMap((type) => (type.isIntersection() ? type.types : [type]))
    .flatMap((type) => type.getSymbol()?.valueDeclaration ?? [])
    .filter(ts.isClassLike);
  // The checker gives no base to a class that extends itself, so this ends.
  const all = parents.flatMap((parent) => [parent, ...ancestorsOf(checker, parent)]);
  return all.filter((each, at) => all.lastIndexOf(each) === at);
}
