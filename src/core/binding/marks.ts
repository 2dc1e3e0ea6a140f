import type { ReceiveOptions } from '../delivery/options.js';
import { realmWide } from '../support/realm.js';

/** What a decorator saw at run time. Marks bind nothing: they only expose a stale binder. */
export interface Mark {
  /** The method's name, or one of an extension's `members`. */
  readonly method: string;
  /** `'receive'`, `'respond'`, or the name of an extension. */
  readonly kind: string;
  readonly options: ReceiveOptions;
}

/** Keyed by prototype or by method, whichever the decorator was shown. */
function registry(): WeakMap<object, Set<Mark>> {
  return realmWide('marks', () => new WeakMap());
}

/** The marks of an extension's standard decorators, until an instance shows whose they are. */
export function unplacedMarks(): Set<Mark> {
  return realmWide('unplaced-marks', () => new Set());
}

export function addMark(holder: object, mark: Mark): void {
  const marks = registry().get(holder) ?? new Set();
  registry().set(holder, marks.add(mark));
}

export function marksOf(prototype: object): Mark[] {
  // Descriptors, so that no getter runs.
  const members = Object.values(Object.getOwnPropertyDescriptors(prototype));
  return [prototype, ...members.map(({ value }) => value as object)].flatMap((holder) => [
    ...(registry().get(holder) ?? []),
  ]);
}
