import { ts } from '../../../project/typescript.js';
import { recognize } from '../../../syntax/decorators.js';
import type { FlowContext } from './context.js';
import { functionOf, namedDeclarationOf } from './functions.js';
import { descendantsOf } from '../program/syntax-index.js';
import { mayThrow } from './throwing.js';

/**
 * The calls that every run of a function makes before it returns or waits, also by way of others.
 * Gives none unless `isWanted` holds for one of them.
 */
export function unconditionalCallsOf(
  context: FlowContext,
  fn: ts.FunctionLikeDeclaration,
  isWanted: (call: ts.CallExpression) => boolean,
): Set<ts.CallExpression> {
  // Most handlers send nothing at once, and that shows without the slow look for throws.
  const candidates = callsFrom(context, fn, (each) => leadingCallsOf(each, mayReturnOrWait));
  if (![...candidates].some(isWanted)) return new Set();
  const mayEnd = (node: ts.Node): boolean => mayReturnOrWait(node) || mayThrow(context, node);
  return callsFrom(context, fn, (each) =>
    mayBeReplaced(context, each) ? [] : leadingCallsOf(each, mayEnd),
  );
}

function callsFrom(
  { checker }: FlowContext,
  fn: ts.FunctionLikeDeclaration,
  callsIn: (fn: ts.FunctionLikeDeclaration) => ts.CallExpression[],
): Set<ts.CallExpression> {
  const calls = new Set<ts.CallExpression>();
  const functions = new Set([fn]);
  for (const each of functions) {
    if (mayStopItself(each)) return new Set();
    for (const call of callsIn(each)) {
      calls.add(call);
      const callee = functionOf(checker, call.expression);
      if (callee) functions.add(callee);
    }
  }
  return calls;
}

function mayStopItself({ body }: ts.FunctionLikeDeclaration): boolean {
  const stops = /^(unbind|unsubscribe|abort|reset|stopPropagation)$/;
  return descendantsOf(body!).some((node) => ts.isIdentifier(node) && stops.test(node.text));
}

function leadingCallsOf(
  fn: ts.FunctionLikeDeclaration,
  mayEnd: (code: ts.Node) => boolean,
): ts.CallExpression[] {
  if (fn.asteriskToken) return [];
  const calls: ts.CallExpression[] = [];
  for (const statement of ts.isBlock(fn.body!) ? fn.body.statements : [fn.body!]) {
    const call = callOf(statement);
    if (call && [call.expression, ...call.arguments].some(mayEnd)) break;
    if (call && !ts.isOptionalChain(call)) calls.push(call);
    if (mayEnd(statement)) break;
  }
  return calls;
}

/** Whether other code may run in the function's place. */
function mayBeReplaced(context: FlowContext, fn: ts.FunctionLikeDeclaration): boolean {
  // Another library's decorator may debounce the method, or guard it.
  const decorators = ts.canHaveDecorators(fn) ? (ts.getDecorators(fn) ?? []) : [];
  if (decorators.some((decorator) => !recognize(context.checker, decorator))) return true;
  const named = namedDeclarationOf(fn);
  if (!named || !ts.isClassElement(named)) return false;
  const isAssigned = ts.isPropertyDeclaration(named) && context.mutations.isReplaced(named);
  return isAssigned || context.names.overridesOf(named).length > 0;
}

/** The call that is all of a statement. */
function callOf(node: ts.Node | undefined): ts.CallExpression | undefined {
  if (!node || ts.isCallExpression(node)) return node;
  const onlyWraps =
    ts.isExpressionStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isAwaitExpression(node) ||
    ts.isVoidExpression(node) ||
    ts.isParenthesizedExpression(node);
  return onlyWraps ? callOf(node.expression) : undefined;
}

function mayReturnOrWait(root: ts.Node): boolean {
  return descendantsOf(root, (node) => !ts.isFunctionLike(node)).some(
    (node) =>
      ts.isReturnStatement(node) ||
      ts.isAwaitExpression(node) ||
      node.kind === ts.SyntaxKind.AwaitKeyword,
  );
}
