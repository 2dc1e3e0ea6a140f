import { TagIndex, type Tag } from '../../core/internal.js';

/** Whether a tag, as messages write it, stands for an event class. No pattern matches those. */
export function isClassName(tag: string): boolean {
  return /^@[^@]/.test(tag);
}

/** Makes the test of whether a claim's tags and patterns match a stored event's tag. */
export function matcherOf(tags: readonly string[]): (tag: string) => boolean {
  const index = new TagIndex<true>();
  for (const tag of tags) index.set(tag, true);
  return (tag) => (isClassName(tag) ? index.has(tag) : index.match(tag).length > 0);
}

/** Whether some event would match both. */
export function overlap(a: Tag, b: Tag): boolean {
  if (typeof a === 'string') return typeof b === 'string' && patternsOverlap(a, b);
  if (typeof b === 'string') return false;
  return a === b || a.prototype instanceof b || b.prototype instanceof a;
}

function patternsOverlap(a: string, b: string): boolean {
  const [left, right] = [a.split('.'), b.split('.')];
  const tried = new Set<string>();
  // Both take one more segment of the event's tag, after which a `**` may stay for the next.
  const meet = (l: number, r: number): boolean => {
    if (l === left.length || r === right.length) return l === left.length && r === right.length;
    if (tried.has(`${l} ${r}`)) return false;
    tried.add(`${l} ${r}`);
    const pair = [left[l], right[r]];
    if (pair[0] !== pair[1] && !pair.includes('*') && !pair.includes('**')) return false;
    return (
      meet(l + 1, r + 1) ||
      (pair[0] === '**' && meet(l, r + 1)) ||
      (pair[1] === '**' && meet(l + 1, r))
    );
  };
  return meet(0, 0);
}
