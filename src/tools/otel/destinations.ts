import { TagIndex, type Tag } from '../../core/internal.js';

const MOST_NAMES = 1000;
/** So that the ids in `user.…` cannot use up the names that `order.…` will need. */
const MOST_NAMES_OF_A_FAMILY = 100;

const SEGMENT = /[^.:/]+/g;

/** A number, an address, or more digits than a word such as `v2` or `base64` has. */
function looksLikeId(segment: string): boolean {
  const digits = segment.replace(/\D/g, '').length;
  const isLong = segment.length >= 20;
  return digits === segment.length || digits >= (isLong ? 1 : 3) || segment.includes('@');
}

/** Names tags for spans and metrics, with a bounded number of names however many tags there are. */
export class Destinations {
  readonly #templates = new TagIndex<number>();
  readonly #patterns: readonly string[];
  readonly #names = new Set<string>();
  readonly #familySizes = new Map<string, number>();

  constructor(templates: readonly string[]) {
    this.#patterns = [...new Set(templates)];
    this.#patterns.forEach((pattern, at) => this.#templates.set(pattern, at));
  }

  /** The tag itself, or a pattern that stands for it. Missing once there are too many. */
  nameOf(tag: Tag): string | undefined {
    if (typeof tag !== 'string') return tag.name || undefined;
    const matches = this.#templates.match(tag);
    if (matches.length > 0) return this.#patterns[Math.min(...matches)];

    const name = tag.replace(SEGMENT, (segment) => (looksLikeId(segment) ? '*' : segment));
    if (this.#names.has(name)) return name;
    const family = /^[^.:/]*[.:/]?/.exec(name)![0];
    const size = this.#familySizes.get(family) ?? 0;
    if (size >= MOST_NAMES_OF_A_FAMILY) return `${family}**`;
    if (this.#names.size >= MOST_NAMES) return undefined;
    this.#names.add(name);
    this.#familySizes.set(family, size + 1);
    return name;
  }
}
