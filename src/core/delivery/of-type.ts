import { checkFunction } from '../support/arguments.js';
import type { EventClass } from '../event.js';
import type { Filter } from './filter.js';

/** A class, `String`, `Number`, `Boolean`, or a type guard. */
export type OfType =
  | EventClass
  | StringConstructor
  | NumberConstructor
  | BooleanConstructor
  | ((data: never) => boolean);

/** The payloads that pass `Type`. */
export type Passing<Type, Payload> = Type extends StringConstructor
  ? string
  : Type extends NumberConstructor
    ? number
    : Type extends BooleanConstructor
      ? boolean
      : Type extends EventClass<infer Instance>
        ? Instance
        : // eslint-disable-next-line @typescript-eslint/no-explicit-any -- fits any guard's parameter
          Type extends (data: any) => data is infer Guarded
          ? Guarded
          : Payload;

export function filterFor(ofType: OfType | undefined): Filter {
  if (ofType === undefined) return {};
  checkFunction(ofType, 'ofType');
  const prototype = Object.getOwnPropertyDescriptor(ofType, 'prototype');
  // A class has a read-only prototype or, compiled for ES5, members on it. A guard has neither.
  const isClass =
    prototype && (!prototype.writable || Object.keys(prototype.value as object).length);
  if (!isClass) return { accepts: ofType as Filter['accepts'] };
  const { name } = ofType;
  const isPrimitive = ofType === String || ofType === Number || ofType === Boolean;
  return {
    // Boxing lets String, Number and Boolean match their primitives.
    accepts: (data) => data != null && Object(data) instanceof ofType,
    expects: isPrimitive ? [] : [{ class: name, builtIn: name in globalThis }],
  };
}
