import { check, checkObject } from '../support/arguments.js';

/** Text by name. A name that is set to `undefined` counts as left out. */
export type EventHeaders = Record<string, string | undefined>;

/** Of all names and values together. Headers travel with every copy of an event. */
const MAX_CHARACTERS = 8192;

/** Checks headers, and gives a copy without those that are left out. */
export function readHeaders(given: unknown): Record<string, string> {
  // A `Map` or fetch's `Headers` has no entries of its own, and would pass as empty.
  checkObject(given, 'headers');
  check(!(Symbol.iterator in (given as object)), 'headers', 'a plain object');
  const entries = Object.entries(given as EventHeaders).filter(([, value]) => value !== undefined);
  let size = 0;
  for (const [name, value] of entries) {
    check(typeof value === 'string', `header "${name}"`, 'text');
    size += name.length + value.length;
    check(size <= MAX_CHARACTERS, `headers with "${name}"`, `within ${MAX_CHARACTERS} characters`);
  }
  return Object.fromEntries(entries) as Record<string, string>;
}
