import type { Segment } from './pattern.js';
import { decode, indexOrEnd } from './text.js';

/** Paths by their segments. Each node is the tree of what may follow. */
export class PathTree<Value> {
  value: Value | undefined;
  #literals: Map<string, PathTree<Value>> | undefined;
  #param: PathTree<Value> | undefined;
  #rest: PathTree<Value> | undefined;
  /** Where a `:name*` ends that takes nothing. It yields to a path that ends here. */
  #emptyRest: PathTree<Value> | undefined;

  /** The value that takes every path from here on. */
  get rest(): Value | undefined {
    return this.#rest?.value;
  }

  /** The nodes at which a pattern ends, made if need be: two if its last segment is optional. */
  endsOf([segment, ...others]: readonly Segment[]): PathTree<Value>[] {
    if (!segment) return [this];
    const ends = this.#child(segment).endsOf(others);
    if (!segment.optional) return ends;
    return [segment.kind === 'rest' ? (this.#emptyRest ??= new PathTree()) : this, ...ends];
  }

  /**
   * The value for the segments of `path` from `start` on, which is after a slash. A literal beats a
   * parameter, and that beats a rest. What they take is put in `captures`, not yet decoded.
   * It reads `path` in place, because splitting it first is much slower.
   */
  find(path: string, start: number, captures: string[], hasEscapes: boolean): Value | undefined {
    if (start >= path.length) return this.value ?? this.#emptyRest?.value;
    const end = indexOrEnd(path, '/', start);
    if (end === start) return undefined;
    const segment = path.slice(start, end);

    const literal = this.#literals?.get(hasEscapes ? decode(segment) : segment);
    const byLiteral = literal?.find(path, end + 1, captures, hasEscapes);
    if (byLiteral) return byLiteral;

    if (this.#param) {
      captures.push(segment);
      const byParam = this.#param.find(path, end + 1, captures, hasEscapes);
      if (byParam) return byParam;
      captures.pop();
    }

    if (!this.#rest?.value || path.includes('//', start)) return undefined;
    captures.push(path.slice(start, path.endsWith('/') ? -1 : undefined));
    return this.#rest.value;
  }

  #child({ kind, text }: Segment): PathTree<Value> {
    if (kind === 'param') return (this.#param ??= new PathTree());
    if (kind === 'rest') return (this.#rest ??= new PathTree());
    this.#literals ??= new Map();
    if (!this.#literals.has(text)) this.#literals.set(text, new PathTree());
    return this.#literals.get(text)!;
  }
}
