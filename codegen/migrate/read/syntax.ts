import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { unwrap } from '../../syntax/symbols.js';

/** The expression with the parentheses and assertions around it. */
export function outermost(node: ts.Node): ts.Node {
  const { parent } = node;
  const isWrapped =
    ts.isExpression(parent) &&
    unwrap(parent) !== parent &&
    unwrap(parent) === unwrap(node as ts.Expression);
  return isWrapped ? outermost(parent) : node;
}

/** The call of which `callee` is the function. */
export function callOf(callee: ts.Node): ts.CallExpression | undefined {
  const outer = outermost(callee);
  return ts.isCallExpression(outer.parent) && outer.parent.expression === outer
    ? outer.parent
    : undefined;
}

export function enclosingFunction(node: ts.Node): ts.FunctionLikeDeclaration | undefined {
  return ts.findAncestor(node.parent, ts.isFunctionLike) as ts.FunctionLikeDeclaration | undefined;
}

/** The nodes of a function's body, without those of the functions inside it. */
export function ownNodesOf({ body }: ts.FunctionLikeDeclaration): ts.Node[] {
  const nodes: ts.Node[] = [];
  if (body) walk(body, (node) => !ts.isFunctionLike(node) && nodes.push(node) > 0);
  return nodes;
}

export function resultsOf(declaration: ts.FunctionLikeDeclaration): ts.Expression[] {
  const { body } = declaration;
  if (body && !ts.isBlock(body)) return [body];
  return ownNodesOf(declaration)
    .filter(ts.isReturnStatement)
    .flatMap(({ expression }) => expression ?? []);
}

export function nameOf({ name }: ts.NamedDeclaration): string | undefined {
  return name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) ? name.text : undefined;
}

export function propertyOf(
  object: ts.ObjectLiteralExpression,
  name: string,
): ts.Expression | undefined {
  return object.properties.filter(ts.isPropertyAssignment).find((each) => nameOf(each) === name)
    ?.initializer;
}

/** Whether reading it twice is the same as reading it once. */
export function isPlain(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node)) return isPlain(node.expression);
  if (ts.isTemplateExpression(node))
    return node.templateSpans.every((span) => isPlain(span.expression));
  return (
    ts.isIdentifier(node) || ts.isStringLiteralLike(node) || node.kind === ts.SyntaxKind.ThisKeyword
  );
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}
