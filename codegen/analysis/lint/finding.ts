import { nameOf } from '../flow/matching.js';
import type { FlowTag, Site } from '../flow/model.js';

const MOST_LISTED = 3;

/** A warning that an ignore comment may still silence. */
export interface Finding {
  readonly code: string;
  readonly site: Site;
  readonly message: string;
  /** Other places at which an ignore comment silences it. */
  readonly alsoAt?: readonly Site[];
}

/** A string in quotes, a class by its name. */
export function quote(tag: FlowTag): string {
  return tag.kind === 'class' ? nameOf(tag) : JSON.stringify(nameOf(tag));
}

/** `a, b, c and 236 more`. */
export function listSome(items: readonly string[]): string {
  const distinct = [...new Set(items)];
  const more = distinct.length - MOST_LISTED;
  return distinct.slice(0, MOST_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** The same for two sites only if they are at one place. */
export function placeOf({ file, line, column }: Site): string {
  return `${file}:${line}:${column}`;
}
