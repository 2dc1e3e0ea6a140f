import { ts } from '../../project/typescript.js';
import { nameOf } from '../read/syntax.js';
import type { FileEdits } from '../write/file-edits.js';

/** Where a call has, or would have, its object of options. */
interface OptionsPlace {
  readonly call: ts.CallExpression;
  readonly at: number;
  readonly node: ts.Expression | undefined;
}

/** Puts `members` in the place of the options, except for those named in `kept`. Comments stay. */
export function rewriteOptions(
  edits: FileEdits,
  { call, at, node }: OptionsPlace,
  members: readonly string[],
  kept: readonly string[] = [],
): void {
  const literal = members.length ? `{ ${members.join(', ')} }` : '{}';
  if (!node) {
    const last = call.arguments.at(-1);
    if (members.length) edits.insert(last?.end ?? call.end - 1, last ? `, ${literal}` : literal);
    return;
  }
  const hasComments = /\/[/*]/.test(node.getText());
  if (!members.length && !hasComments && node === call.arguments.at(-1) && at > 0)
    return edits.remove(node);
  if (
    !ts.isObjectLiteralExpression(node) ||
    node.properties.some(ts.isSpreadAssignment) ||
    !node.properties.length
  ) {
    return edits.replace(node, literal);
  }
  const dropped = node.properties.filter((each) => !kept.includes(nameOf(each) ?? ''));
  const first = node.properties[0]!;
  const separator = `,${edits.breakBefore(first)}`;
  if (members.length && dropped.length) edits.replace(dropped.shift()!, members.join(separator));
  else if (members.length) edits.insert(first.getStart(), members.join(separator) + separator);
  for (const property of dropped) edits.remove(property);
}
