import { Node } from 'ts-morph';

export function isPrimitive(value: unknown): value is string | number | boolean | bigint | null {
  return value === null || !['object', 'function', 'symbol'].includes(typeof value);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** What a value is, for a message: `a function`, `an instance of Map`. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (value instanceof Node) return 'a ts-morph node';
  if (typeof value !== 'object') return `a ${typeof value}`;
  return isPlainObject(value) ? 'an object' : `an instance of ${value.constructor.name}`;
}
