import { useInsertionEffect, useRef } from 'react';

/** Gives back the array or object of an earlier render for as long as its members are the same. */
export function useShallowStable<T extends object>(value: T): T {
  const committed = useRef(value);
  const stable = haveSameMembers(committed.current, value) ? committed.current : value;
  useInsertionEffect(() => {
    committed.current = stable;
  });
  return stable;
}

function haveSameMembers<T extends object>(a: T, b: T): boolean {
  const keys = Object.keys({ ...a, ...b }) as (keyof T)[];
  return keys.every((key) => Object.is(a[key], b[key]));
}
