import { basesOf } from '../support/classes.js';
import type { Tag } from '../event.js';

/** Whether a receiver's tag can match only itself: it is no class, and cannot be a pattern. */
export function isExact(tag: Tag): boolean {
  return typeof tag === 'string' && !tag.includes('*');
}

/** The patterns that begin with the same segments. */
class Branch<T> {
  /** By their next segment, if that is no wildcard. */
  readonly children = new Map<string, Branch<T>>();
  '*': Branch<T> | undefined;
  '**': Branch<T> | undefined;
  /** The value of the pattern that ends here. */
  value: T | undefined;

  constructor(
    readonly segment: string,
    readonly parent?: Branch<T>,
  ) {}

  get isEmpty(): boolean {
    return this.value === undefined && this.children.size === 0 && !this['*'] && !this['**'];
  }
}

/** A map from tags, patterns and classes, which finds the keys that an event's tag matches. */
export class TagIndex<T> extends Map<Tag, T> {
  readonly #root = new Branch<T>('');

  override set(tag: Tag, value: T): this {
    if (typeof tag === 'string' && !isExact(tag)) this.#branchOf(tag).value = value;
    return super.set(tag, value);
  }

  override delete(tag: Tag): boolean {
    if (typeof tag === 'string' && !isExact(tag)) {
      let branch = this.#branchOf(tag);
      branch.value = undefined;
      for (; branch.parent && branch.isEmpty; branch = branch.parent) {
        const { parent, segment } = branch;
        if (isWildcard(segment)) parent[segment] = undefined;
        else parent.children.delete(segment);
      }
    }
    return super.delete(tag);
  }

  /** The values of all keys that match, at a cost that does not depend on the other keys. */
  match(tag: Tag, own = this.get(tag)): T[] {
    const found: T[] = own === undefined ? [] : [own];
    if (typeof tag === 'string') this.#addMatches(found, tag);
    else for (const base of basesOf(tag)) addOnce(found, 0, this.get(base));
    return found;
  }

  #addMatches(found: T[], tag: string): void {
    // All candidates advance together, so a run of `**` never causes backtracking.
    // Those from `from` on have matched the segments so far; the earlier ones are spent.
    const reached = [this.#root];
    let from = 0;
    for (let start = 0; start <= tag.length && from < reached.length;) {
      const dot = tag.indexOf('.', start);
      const end = dot < 0 ? tag.length : dot;
      for (const to = reached.length; from < to; from++) {
        const branch = reached[from]!;
        if (branch.children.size > 0)
          addOnce(reached, to, branch.children.get(tag.slice(start, end)));
        addOnce(reached, to, branch['*']);
        addOnce(reached, to, branch['**']);
        if (branch.segment === '**') addOnce(reached, to, branch);
      }
      start = end + 1;
    }
    for (; from < reached.length; from++) addOnce(found, 0, reached[from]!.value);
  }

  #branchOf(pattern: string): Branch<T> {
    let branch = this.#root;
    for (const segment of pattern.split('.')) {
      const parent = branch;
      if (isWildcard(segment)) {
        branch = parent[segment] ??= new Branch(segment, parent);
      } else {
        branch = parent.children.get(segment) ?? new Branch(segment, parent);
        parent.children.set(segment, branch);
      }
    }
    return branch;
  }
}

export function isWildcard(segment: string): segment is '*' | '**' {
  return segment === '*' || segment === '**';
}

/** Adds an item unless it is missing, or in the list from `from` on. */
function addOnce<T>(list: T[], from: number, item: T | undefined): void {
  if (item !== undefined && (from === list.length || !list.includes(item, from))) list.push(item);
}
