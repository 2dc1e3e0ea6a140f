import { HANDLER_KINDS } from '../shared/handler-kinds/index.js';
import type { HandlerKind } from '../shared/handler-kinds/handler-kind.js';
import { ts } from '../project/typescript.js';
import { walk } from '../project/walk.js';
import type { Constants } from './constants.js';
import { originOf, ourNameOf, unwrap } from './symbols.js';

export interface OurDecorator {
  readonly node: ts.Decorator;
  readonly handlerKind: HandlerKind;
  /** Missing for `@Receive` without parentheses. */
  readonly call: ts.CallExpression | undefined;
  /** Inside a wrapper, these know its parameters. */
  readonly constants?: Constants;
  /** Whether `node` also applies other libraries' decorators. */
  readonly isCombined?: boolean;
}

/** Every decorator in a file, in source order. */
export function decoratorsIn(file: ts.SourceFile): ts.Decorator[] {
  const found: ts.Decorator[] = [];
  let sign = file.text.indexOf('@');
  walk(file, (node) => {
    while (sign >= 0 && sign < node.pos) sign = file.text.indexOf('@', node.pos);
    if (ts.isDecorator(node)) found.push(node);
    // Most of a file is method bodies with no `@` in them.
    return sign >= 0 && sign < node.end;
  });
  return found;
}

/** `Receive` in `@Receive('tag')`. */
export function calleeOf({ expression }: ts.Decorator): ts.Expression {
  const inner = unwrap(expression);
  return ts.isCallExpression(inner) ? inner.expression : inner;
}

/** Knows our decorators by symbol, under whatever name. */
export function recognize(checker: ts.TypeChecker, node: ts.Decorator): OurDecorator | undefined {
  const origin = originOf(checker, node.expression);
  const call = ts.isCallExpression(origin) ? origin : undefined;
  const handlerKind = kindNamedBy(checker, call?.expression ?? origin);
  return handlerKind && { node, handlerKind, call };
}

export function kindNamedBy(
  checker: ts.TypeChecker,
  callee: ts.Expression,
): HandlerKind | undefined {
  const name = ourNameOf(checker, callee);
  return HANDLER_KINDS.find(({ decorator }) => decorator === name);
}

/** What a decorator may be made of: its callee, and the decorators that it may be given. */
export function calleesIn(decorator: ts.Decorator): ts.Expression[] {
  const parts = [calleeOf(decorator)];
  const calls = ts.isMethodDeclaration(decorator.parent) ? [unwrap(decorator.expression)] : [];
  for (const call of calls) {
    if (!ts.isCallExpression(call)) continue;
    const takesDecorators = call.expression.getText().endsWith('applyDecorators');
    for (const argument of call.arguments.map(unwrap)) {
      if (ts.isCallExpression(argument)) {
        parts.push(argument.expression);
        calls.push(argument);
      } else if (takesDecorators) parts.push(argument);
    }
  }
  return parts;
}
