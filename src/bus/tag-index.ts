import { basesOf } from '../classes.js';
import type { Tag } from '../event.js';

/** Whether a receiver's tag can match only itself: it is no class, and cannot be a pattern. */
export function isExact(tag: Tag): boolean {
  return typeof tag === 'string' && !tag.includes('*');
}

/** The patterns that begin with the same segments. */
class Branch {
  readonly children = new Map<string, Branch>();
  /** The pattern that ends here. */
  pattern: string | undefined;

  constructor(
    readonly segment: string,
    readonly parent?: Branch,
  ) {}
}

/** A map from tags, patterns and classes, which finds the keys that an event's tag matches. */
export class TagIndex<T> extends Map<Tag, T> {
  readonly #root = new Branch('');

  override set(tag: Tag, value: T): this {
    if (typeof tag === 'string' && !isExact(tag)) this.#branchOf(tag).pattern = tag;
    return super.set(tag, value);
  }

  override delete(tag: Tag): boolean {
    if (typeof tag === 'string' && !isExact(tag)) {
      let branch = this.#branchOf(tag);
      branch.pattern = undefined;
      while (branch.parent && !branch.pattern && branch.children.size === 0) {
        branch.parent.children.delete(branch.segment);
        branch = branch.parent;
      }
    }
    return super.delete(tag);
  }

  /** The values of all keys that match, at a cost that does not depend on the other keys. */
  match(tag: Tag): T[] {
    const own = this.get(tag);
    const found: T[] = own === undefined ? [] : [own];
    for (const key of typeof tag === 'string' ? this.#patternsOf(tag) : basesOf(tag)) {
      const value = key === tag ? undefined : this.get(key);
      if (value !== undefined) found.push(value);
    }
    return found;
  }

  #patternsOf(tag: string): string[] {
    // All candidates advance together, so a run of `**` never causes backtracking.
    let branches = this.#root.children.size > 0 ? [this.#root] : [];
    for (let start = 0; start <= tag.length && branches.length > 0;) {
      const dot = tag.indexOf('.', start);
      const end = dot < 0 ? tag.length : dot;
      branches = advance(branches, tag, start, end);
      start = end + 1;
    }
    return branches.map(({ pattern = tag }) => pattern);
  }

  #branchOf(pattern: string): Branch {
    let branch = this.#root;
    for (const segment of pattern.split('.')) {
      const child = branch.children.get(segment) ?? new Branch(segment, branch);
      branch.children.set(segment, child);
      branch = child;
    }
    return branch;
  }
}

/** The branches that the segment of `tag` from `start` to `end` leads to. */
function advance(branches: Branch[], tag: string, start: number, end: number): Branch[] {
  const next: Branch[] = [];
  for (const branch of branches) {
    const { children } = branch;
    const star = children.get('*');
    // Cutting the segment out is the costliest step, and a lone `*` does not need it.
    if (children.size > (star ? 1 : 0)) addOnce(next, children.get(tag.slice(start, end)));
    addOnce(next, star);
    addOnce(next, children.get('**'));
    if (branch.segment === '**') addOnce(next, branch);
  }
  return next;
}

function addOnce(branches: Branch[], branch: Branch | undefined): void {
  if (branch && !branches.includes(branch)) branches.push(branch);
}
