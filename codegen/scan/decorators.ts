import { HANDLER_KINDS } from '../handler-kinds/index.js';
import type { HandlerKind } from '../handler-kinds/handler-kind.js';
import { ts } from '../project/typescript.js';
import { originOf, ourNameOf, unwrap } from './symbols.js';

export interface OurDecorator {
  readonly node: ts.Decorator;
  readonly handlerKind: HandlerKind;
  /** Missing for `@Receive` without parentheses. */
  readonly call: ts.CallExpression | undefined;
}

/** Every decorator in a file, in source order. */
export function decoratorsIn(file: ts.SourceFile): ts.Decorator[] {
  const found: ts.Decorator[] = [];
  let sign = file.text.indexOf('@');
  const visit = (node: ts.Node): void => {
    while (sign >= 0 && sign < node.pos) sign = file.text.indexOf('@', node.pos);
    // Most of a file is method bodies with no `@` in them.
    if (sign < 0 || sign >= node.end) return;
    if (ts.isDecorator(node)) found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(file);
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
  const name = ourNameOf(checker, call?.expression ?? origin);
  const handlerKind = HANDLER_KINDS.find(({ decorator }) => decorator === name);
  return handlerKind && { node, handlerKind, call };
}
