import { nameOf } from '../flow/matching.js';
import type { FlowTag } from '../flow/model.js';

/** Shorter words, such as `a` and `b` or `in` and `on`, are told apart by one letter on purpose. */
const SHORTEST_MISSPELT = 3;

/** A shorter word with two typos is another word. */
const SHORTEST_WITH_TWO_TYPOS = 8;

const MOST_TYPOS = 2;

/** The candidate of which `tag` is most likely a misspelling, if there is one. */
export function nearestTo(tag: FlowTag, candidates: readonly FlowTag[]): FlowTag | undefined {
  let nearest: FlowTag | undefined;
  let fewest = Infinity;
  for (const candidate of candidates) {
    if ((candidate.kind === 'class') !== (tag.kind === 'class')) continue;
    // Two classes of one name would read as nonsense.
    if (nameOf(candidate) === nameOf(tag)) continue;
    const typos = typosBetween(filledIn(tag, candidate), filledIn(candidate, tag));
    if (typos < fewest) [nearest, fewest] = [candidate, typos];
  }
  return nearest;
}

/** Infinite for different words. Only the words that differ count, however long the rest is. */
function typosBetween(first: string, second: string): number {
  const [a, b] = withoutCommonEnds(wordsOf(first), wordsOf(second));
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  if (short === long) return 0;
  const isOpposite = long === `un${short}` || long === `de${short}` || long === `re${short}`;
  if (long.length < SHORTEST_MISSPELT || !short || isOpposite || /^\d+$/.test(long))
    return Infinity;
  // `add` and `added` are one word.
  const mayHaveTwo = short.length >= SHORTEST_WITH_TWO_TYPOS || long === `${short}ed`;
  const limit = mayHaveTwo ? MOST_TYPOS : 1;
  const typos = distance(short, long, limit);
  return typos <= limit ? typos : Infinity;
}

/** What is left of each list, joined, without the words that both start or end with. */
function withoutCommonEnds(a: string[], b: string[]): [string, string] {
  const shared = Math.min(a.length, b.length);
  let start = 0;
  while (start < shared && a[start] === b[start]) start++;
  let end = 0;
  while (start + end < shared && a.at(-1 - end) === b.at(-1 - end)) end++;
  return [a.slice(start, a.length - end).join(''), b.slice(start, b.length - end).join('')];
}

/** `cart`, `item` and `added` for `cart.itemAdded`. */
function wordsOf(text: string): string[] {
  return text
    .split(/[^\p{L}\p{N}]+|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\p{N})/u)
    .map((word) => word.toLowerCase());
}

/** With a pattern's wildcards filled in from the other tag. */
function filledIn(tag: FlowTag, other: FlowTag): string {
  const text = nameOf(tag);
  if (tag.kind !== 'pattern') return text;
  const theirs = nameOf(other).split('.');
  const fill = (segment: string, at: number, all: string[]): string => {
    if (segment !== '*' && segment !== '**') return segment;
    const end = segment === '*' ? at + 1 : theirs.length - (all.length - 1 - at);
    return theirs.slice(at, end).join('.') || segment;
  };
  return text.split('.').map(fill).join('.');
}

/** Insertions, deletions, replacements and swaps of neighbours. Gives up past `limit`. */
function distance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return Infinity;
  let before: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        last[j]! + 1,
        row[j - 1]! + 1,
        last[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        isSwap ? before[j - 2]! + 1 : Infinity,
      );
    }
    if (row.every((edits) => edits > limit)) return Infinity;
    [before, last] = [last, row];
  }
  return last[b.length]!;
}
