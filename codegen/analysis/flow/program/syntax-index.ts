import { append } from '../../../shared/append.js';
import { ts } from '../../../project/typescript.js';

/** The nodes of a project that the readers start from, gathered in one walk. */
export interface SyntaxIndex {
  readonly calls: readonly ts.CallExpression[];
  readonly constructions: readonly ts.NewExpression[];
  readonly classes: readonly ts.ClassLikeDeclaration[];
  /** The imports and exports that may give something another name. */
  readonly aliases: readonly ts.ModuleExportName[];
  readonly identifiers: ReadonlyMap<string, readonly ts.MemberName[]>;
  /** The `b` of each `a['b']`, in a type or a value. */
  readonly quotedKeys: ReadonlySet<string>;
}

export function indexSyntax(files: readonly ts.SourceFile[]): SyntaxIndex {
  const calls: ts.CallExpression[] = [];
  const constructions: ts.NewExpression[] = [];
  const classes: ts.ClassLikeDeclaration[] = [];
  const aliases: ts.ModuleExportName[] = [];
  const identifiers = new Map<string, ts.MemberName[]>();
  const quotedKeys = new Set<string>();
  for (const file of files) {
    for (const node of descendantsOf(file)) {
      if (ts.isMemberName(node)) append(identifiers, node.text, node);
      else if (ts.isCallExpression(node)) calls.push(node);
      else if (ts.isNewExpression(node)) constructions.push(node);
      else if (ts.isClassLike(node)) classes.push(node);
      else if (ts.isImportClause(node) && node.name) aliases.push(node.name);
      else if (ts.isImportOrExportSpecifier(node) && node.propertyName) aliases.push(node.name);
      else if (ts.isStringLiteral(node) && isKey(node)) quotedKeys.add(node.text);
    }
  }
  return { calls, constructions, classes, aliases, identifiers, quotedKeys };
}

function isKey({ parent }: ts.StringLiteral): boolean {
  return ts.isElementAccessExpression(parent) || ts.isIndexedAccessTypeNode(parent.parent);
}

/** The node and all below it, level by level: a long chain of `+` would overflow a recursion. */
export function descendantsOf(root: ts.Node, enters = (_node: ts.Node) => true): ts.Node[] {
  const nodes = [root];
  const add = (child: ts.Node): void => void nodes.push(child);
  for (const node of nodes) {
    if (enters(node)) ts.forEachChild(node, add);
  }
  return nodes;
}

/** The innermost node whose text, with the comments before it, holds the offset. */
export function nodeAt(root: ts.Node, offset: number): ts.Node {
  const holding = (node: ts.Node): ts.Node | undefined =>
    node.pos <= offset && offset < node.end ? node : undefined;
  let node = root;
  for (let child = holding(root); child; child = ts.forEachChild(node, holding)) node = child;
  return node;
}

/** The expression with the parentheses and assertions around it. */
export function outermostOf(node: ts.Expression): ts.Expression {
  const { parent } = node;
  const isWrapped =
    ts.isParenthesizedExpression(parent) ||
    ts.isAssertionExpression(parent) ||
    ts.isSatisfiesExpression(parent) ||
    ts.isNonNullExpression(parent);
  return isWrapped ? outermostOf(parent) : node;
}

/** `a.b` for the `b` in it; any other name is an expression itself. */
export function expressionOf(name: ts.MemberName): ts.Expression {
  const { parent } = name;
  return outermostOf(ts.isPropertyAccessExpression(parent) && parent.name === name ? parent : name);
}

/** `f(…)` for the `f` in it. */
export function callMadeTo(callee: ts.Node): ts.CallExpression | undefined {
  const { parent } = callee;
  return ts.isCallExpression(parent) && parent.expression === callee ? parent : undefined;
}

export function isMemberAccess(
  node: ts.Node,
): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}
