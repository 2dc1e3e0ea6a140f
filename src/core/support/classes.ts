import type { EventClass } from '../event.js';

/** The prototype chain above `object`, nearest first. */
export function prototypesOf(object: object): object[] {
  const prototypes: object[] = [];
  for (let each = object; (each = Object.getPrototypeOf(each) as object);) prototypes.push(each);
  return prototypes;
}

/** A class's bases. A built-in of another realm, such as a frame, also counts as this realm's. */
export function basesOf(type: EventClass): EventClass[] {
  const prototype = type.prototype as object;
  const classes = [prototype, ...prototypesOf(prototype)].map((each) => each.constructor);
  const isForeign = !(prototype instanceof Object);
  const locals = isForeign ? classes.map(({ name }): unknown => Reflect.get(globalThis, name)) : [];
  return [...classes, ...locals] as EventClass[];
}
