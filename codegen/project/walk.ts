import { ts } from './typescript.js';

/**
 * Visits `root` and the nodes below it in source order, and skips the children of one for which
 * `visit` returns false. It does not recurse, which a long chain of `+` would overflow.
 */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean): void {
  const waiting = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (!visit(node)) continue;
    ts.forEachChild(node, collect);
    while (children.length) waiting.push(children.pop()!);
  }
}
