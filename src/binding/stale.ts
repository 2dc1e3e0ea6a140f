import { readReceiveOptions, readTags, RECEIVER_DEFAULTS } from '../delivery/options.js';
import type { Mark } from './marks.js';

/** A decorator as the generator saw it. */
export interface Decoration extends Omit<Mark, 'kind'> {
  /** Default `'receive'`. */
  readonly kind?: string;
  /** Its mark may be missing, as when another library's decorator has replaced the method. */
  readonly wrapped?: boolean;
}

/** The name of a member whose decorators at run time are not those that the generator saw. */
export function findStale(marks: Mark[], generated: Decoration[]): string | undefined {
  const stale =
    marks.find((mark) => !generated.some((decoration) => agree(mark, decoration))) ??
    generated.find((each) => !each.wrapped && !marks.some((mark) => agree(mark, each)));
  return stale?.method;
}

function agree(mark: Mark, { method, kind = 'receive', options }: Decoration): boolean {
  if (mark.method !== method || mark.kind !== kind) return false;
  const seen = readReceiveOptions(mark.options);
  const known = readReceiveOptions(options);
  const knownTags = known.tag ? readTags(known.tag) : [];
  // `@Receive()` names no tag at run time; its binding has the parameter's classes.
  const seenTags = seen.tag
    ? readTags(seen.tag)
    : knownTags.filter((tag) => typeof tag !== 'string');
  const names = Object.keys(RECEIVER_DEFAULTS) as (keyof typeof seen)[];
  return (
    names.every((name) => seen[name] === known[name]) &&
    seenTags.length === knownTags.length &&
    seenTags.every((tag, at) => tag === knownTags[at])
  );
}
