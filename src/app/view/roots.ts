import { realmWide } from '../../core/internal.js';

/** Where a view's elements are. */
export type Root = Element | DocumentFragment | Document;

/** Not by `instanceof`, since a root may be in a frame. */
export function isRoot(value: unknown): value is Root {
  const node = value as Partial<Root> | null;
  return typeof node?.nodeType === 'number' && typeof node.querySelectorAll === 'function';
}

/** How many views are bound to each root. */
function boundRoots(): WeakMap<Node, number> {
  return realmWide('view-roots', () => new WeakMap());
}

/** Takes the elements inside `root` from the views around it, until the result is called. */
export function claim(root: Root): () => void {
  const roots = boundRoots();
  roots.set(root, (roots.get(root) ?? 0) + 1);
  return () => roots.set(root, roots.get(root)! - 1);
}

export function shadowOf(root: Root): ShadowRoot | null {
  return 'shadowRoot' in root ? root.shadowRoot : null;
}

/** Whether `node` is inside `root` or its shadow root, with no other bound root in between. */
export function owns(root: Root, node: Node): boolean {
  const roots = boundRoots();
  for (let parent = node.parentNode; parent; parent = parent.parentNode) {
    if (parent === root || parent === shadowOf(root)) return true;
    if (roots.get(parent)) return false;
  }
  return false;
}

/** The root's own elements that match, those of its shadow root first. */
export function findAll(root: Root, selector: string): Element[] {
  return [shadowOf(root), root]
    .flatMap((tree) => (tree ? [...tree.querySelectorAll(selector)] : []))
    .filter((element) => owns(root, element));
}

/** The root's own element that matches and is nearest to the event's target. */
export function findOnPath(root: Root, selector: string, event: Event): Element | undefined {
  // To `matches`, `:scope` would be the element itself.
  const found = selector.includes(':scope') ? findAll(root, selector) : undefined;
  // The path ends with a document and a window, which have no `matches`.
  return (event.composedPath() as Element[]).find(
    (node) => found?.includes(node) ?? (node.matches?.(selector) && owns(root, node)),
  );
}
