import { load } from './libraries.js';

/** The one of `names` that `name` is a slip of the keys for: of case, or of one letter. */
export function nearestName(name: string, names: readonly string[]): string | undefined {
  const { distance } = load('fastest-levenshtein');
  const lower = name.toLowerCase();
  const swaps = [...lower.slice(1)].map(
    (letter, at) => lower.slice(0, at) + letter + lower[at] + lower.slice(at + 2),
  );
  return (
    names.find((each) => each.toLowerCase() === lower) ??
    names.find((each) => swaps.includes(each) || distance(lower, each) === 1)
  );
}
