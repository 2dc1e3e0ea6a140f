import { LIMITS, tooComplex } from '../project/limits.js';
import { ts } from '../project/typescript.js';

/** An operand or a result; `undefined` if it is not known at build time. */
export type Primitive = string | number | undefined;

export function operate(left: Primitive, right: Primitive, node: ts.BinaryExpression): Primitive {
  const operator = ts.tokenToString(node.operatorToken.kind)!;
  if (typeof left === 'number' && typeof right === 'number') {
    return { '+': left + right, '-': left - right, '*': left * right, '/': left / right }[operator];
  }
  return operator === '+' ? join(left, right, node) : undefined;
}

export function join(left: Primitive, right: Primitive, node: ts.Node): string | undefined {
  if (left === undefined || right === undefined) return undefined;
  const text = `${left}${right}`;
  if (text.length <= LIMITS.characters) return text;
  throw tooComplex(node, `this text has more than ${LIMITS.characters} characters; shorten it`);
}
