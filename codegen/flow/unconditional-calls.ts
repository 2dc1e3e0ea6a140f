import { ts } from '../project/typescript.js';
import { recognize } from '../scan/decorators.js';
import { originOf, symbolOf, unwrap } from '../scan/symbols.js';
import { descendantsOf } from './syntax-index.js';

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

/** The calls that every run of a function makes before it returns or waits, also by way of others. */
export function callsAlwaysMadeBy(
  checker: ts.TypeChecker,
  fn: ts.FunctionLikeDeclaration,
): Set<ts.CallExpression> {
  const calls = new Set<ts.CallExpression>();
  const functions = new Set([fn]);
  for (const each of functions) {
    if (mayStopItself(each)) return new Set();
    for (const call of leadingCallsOf(checker, each)) {
      calls.add(call);
      const callee = functionOf(checker, call.expression);
      if (callee) functions.add(callee);
    }
  }
  return calls;
}

function hasBody(node: ts.Node): node is ts.FunctionLikeDeclaration {
  return ts.isFunctionLike(node) && 'body' in node && !!node.body;
}

function mayStopItself({ body }: ts.FunctionLikeDeclaration): boolean {
  const stops = /^(unbind|unsubscribe|abort|reset|stopPropagation)$/;
  return descendantsOf(body!).some((node) => ts.isIdentifier(node) && stops.test(node.text));
}

function leadingCallsOf(
  checker: ts.TypeChecker,
  fn: ts.FunctionLikeDeclaration,
): ts.CallExpression[] {
  // Another library's decorator may debounce the method, or guard it.
  const isWrapped = (ts.canHaveDecorators(fn) ? (ts.getDecorators(fn) ?? []) : []).some(
    (decorator) => !recognize(checker, decorator),
  );
  if (fn.asteriskToken || isWrapped) return [];
  const calls: ts.CallExpression[] = [];
  for (const step of ts.isBlock(fn.body!) ? fn.body.statements : [fn.body!]) {
    const call = callOf(step);
    const inside = call ? [call.expression, ...call.arguments] : [step];
    if (inside.some(mayLeave)) break;
    if (call && !ts.isOptionalChain(call)) calls.push(call);
    if (mayLeave(step)) break;
  }
  return calls;
}

/** The call that is all of a statement. */
function callOf(node: ts.Node | undefined): ts.CallExpression | undefined {
  if (!node || ts.isCallExpression(node)) return node;
  const isThin =
    ts.isExpressionStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isAwaitExpression(node) ||
    ts.isVoidExpression(node) ||
    ts.isParenthesizedExpression(node);
  return isThin ? callOf(node.expression) : undefined;
}

function mayLeave(root: ts.Node): boolean {
  return descendantsOf(root, (node) => !ts.isFunctionLike(node)).some(
    (node) =>
      ts.isReturnStatement(node) ||
      ts.isThrowStatement(node) ||
      ts.isAwaitExpression(node) ||
      node.kind === ts.SyntaxKind.AwaitKeyword,
  );
}
