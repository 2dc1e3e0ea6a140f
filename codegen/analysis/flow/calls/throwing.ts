import { isLibFile, ts } from '../../../project/typescript.js';
import { isOurSymbol, originOf, symbolOf } from '../../../syntax/symbols.js';
import type { FlowContext } from './context.js';
import { functionOf } from './functions.js';
import { descendantsOf, outermostOf } from '../program/syntax-index.js';

const LOGS = /\.(log|info|warn|error|debug|trace|verbose)$/;

/** What the standard library has for refusing bad input. */
const VALIDATES = /\b(parse|decodeURI|decodeURIComponent|atob|BigInt|RegExp|URL|throwIfAborted)$/;

/** Whether the code may throw on purpose. A function with no source counts as throwing. */
export function mayThrow(context: FlowContext, code: ts.Node): boolean {
  const reached = new Set([code]);
  for (const root of reached) {
    for (const node of descendantsOf(root, isRunInPlace)) {
      if (ts.isThrowStatement(node)) return true;
      const called = codeRunBy(context, node);
      if (!called) return true;
      for (const each of called) reached.add(each);
    }
  }
  return false;
}

/** A nested function counts as run only if it is called there, or handed to a call. */
function isRunInPlace(node: ts.Node): boolean {
  const isInline = ts.isArrowFunction(node) || ts.isFunctionExpression(node);
  return isInline ? ts.isCallOrNewExpression(outermostOf(node).parent) : !ts.isFunctionLike(node);
}

/** The code of the project that a call, a `new` or a getter runs. Missing if that is unknown. */
function codeRunBy({ checker, names }: FlowContext, node: ts.Node): ts.Node[] | undefined {
  if (ts.isPropertyAccessExpression(node)) {
    return (symbolOf(checker, node)?.declarations ?? []).filter(ts.isAccessor).flatMap(codeOf);
  }
  if (!ts.isCallOrNewExpression(node)) return [];
  const symbol = symbolOf(checker, originOf(checker, node.expression));
  const declaration = symbol?.valueDeclaration;
  if (isOurSymbol(symbol)) return [];
  if (declaration && isLibFile(declaration.getSourceFile().fileName)) {
    return VALIDATES.test(node.expression.getText()) ? undefined : [];
  }
  if (declaration && ts.isClassLike(declaration)) {
    if (declaration.getSourceFile().isDeclarationFile) return undefined;
    const isRunByNew = (member: ts.Node): boolean =>
      ts.isConstructorDeclaration(member) || ts.isPropertyDeclaration(member);
    return declaration.members.filter(isRunByNew).flatMap(codeOf);
  }
  const fn = functionOf(checker, node.expression);
  if (!fn) return LOGS.test(node.expression.getText()) ? [] : undefined;
  return [fn, ...(declaration ? names.overridesOf(declaration) : [])].flatMap(codeOf);
}

function codeOf(member: ts.Node): ts.Node[] {
  const code = ts.isPropertyDeclaration(member)
    ? member.initializer
    : (member as ts.FunctionLikeDeclaration).body;
  return code ? [code] : [];
}
