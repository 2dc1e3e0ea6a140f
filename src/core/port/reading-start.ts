import { realmWide } from '../support/realm.js';

/**
 * While a bus has a promise here, the stores and bridges that start to open on it write at once,
 * but take no stored event until it resolves.
 */
export function readingStarts(): WeakMap<object, Promise<void>> {
  return realmWide('reading-starts', () => new WeakMap());
}
