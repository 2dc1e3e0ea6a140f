import { parametersOf } from '../../../project/parse.js';
import { ts } from '../../../project/typescript.js';
import { originOf, symbolOf, unwrap } from '../../../syntax/symbols.js';
import { descendantsOf, outermostOf } from '../program/syntax-index.js';

/** The function that an expression stands for, if its source is at hand. */
export function functionOf(
  checker: ts.TypeChecker,
  expression: ts.Expression,
): ts.FunctionLikeDeclaration | undefined {
  let node: ts.Node | undefined = originOf(checker, expression);
  const callee = ts.isCallExpression(node) && node.expression;
  if (callee && ts.isPropertyAccessExpression(callee) && callee.name.text === 'bind') {
    node = callee.expression;
  }
  if (!hasBody(node)) node = symbolOf(checker, node)?.valueDeclaration;
  if (node && ts.isPropertyDeclaration(node)) node = node.initializer && unwrap(node.initializer);
  return node && hasBody(node) ? node : undefined;
}

/** The declaration by whose name a function is called. */
export function namedDeclarationOf(fn: ts.SignatureDeclaration): ts.Declaration | undefined {
  if (ts.isFunctionDeclaration(fn) || ts.isMethodDeclaration(fn)) return fn;
  if (!ts.isArrowFunction(fn) && !ts.isFunctionExpression(fn)) return undefined;
  let { parent } = outermostOf(fn);
  if (ts.isCallExpression(parent) && /\buseCallback$/.test(parent.expression.getText())) {
    parent = parent.parent;
  }
  return ts.isVariableDeclaration(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isPropertyAssignment(parent)
    ? parent
    : undefined;
}

/** The parameter that takes an argument of a call, if the function's source is at hand. */
export function parameterFor(
  checker: ts.TypeChecker,
  call: ts.CallExpression,
  argument: ts.Expression,
): ts.ParameterDeclaration | undefined {
  const fn = functionOf(checker, call.expression);
  return fn && parametersOf(fn)[call.arguments.indexOf(argument)];
}

/** The expressions that a function returns. */
export function resultsOf({ body }: ts.FunctionLikeDeclaration): ts.Expression[] {
  if (!body || !ts.isBlock(body)) return body ? [body] : [];
  return descendantsOf(body, (node) => !ts.isFunctionLike(node))
    .filter(ts.isReturnStatement)
    .flatMap(({ expression }) => expression ?? []);
}

/** `list`, for `list.forEach(…)` and `list.map(…)`. */
export function listLoopedBy(node: ts.Node): ts.Expression | undefined {
  const callee = ts.isCallExpression(node) && node.expression;
  const isLoop =
    callee && ts.isPropertyAccessExpression(callee) && /^(forEach|map)$/.test(callee.name.text);
  return isLoop ? callee.expression : undefined;
}

/** The list whose items a variable takes in turn, in `for … of`, `forEach` or `map`. */
export function listOf(declaration: ts.Declaration): ts.Expression | undefined {
  const outer = declaration.parent?.parent as ts.Node | undefined;
  if (!outer) return undefined;
  if (ts.isVariableDeclaration(declaration) && ts.isForOfStatement(outer)) return outer.expression;
  if (!ts.isParameter(declaration) || declaration.parent.parameters[0] !== declaration) return;
  return listLoopedBy(outer);
}

function hasBody(node: ts.Node): node is ts.FunctionLikeDeclaration {
  return ts.isFunctionLike(node) && 'body' in node && !!node.body;
}
