import type { EventClass } from './event.js';

/** The prototype chain above `object`, nearest first. */
export function prototypesOf(object: object): object[] {
  const parent = Object.getPrototypeOf(object) as object | null;
  return parent ? [parent, ...prototypesOf(parent)] : [];
}

/** The class of a prototype. For a built-in of another realm, such as a frame, this realm's. */
export function classOf(prototype: object): EventClass {
  const type = prototype.constructor as EventClass;
  if (type instanceof Function || typeof type !== 'function') return type;
  const local: unknown = Reflect.get(globalThis, (type as EventClass).name);
  return typeof local === 'function' ? (local as EventClass) : type;
}
