import { ts } from '../../../project/typescript.js';
import { constantInitializerOf, unwrap } from '../../../syntax/symbols.js';
import type { BusCall } from '../calls/bus-calls.js';
import type { CallPath } from '../calls/call-path.js';
import type { FlowContext } from '../calls/context.js';
import type { TagsObject } from '../model.js';
import { isSender } from '../partners.js';
import { siteOf } from '../uses/places.js';
import { isMemberAccess } from '../program/syntax-index.js';

/** The object without `as const` from which a send or a request takes its tag. */
export function widenedBy(
  context: FlowContext,
  call: BusCall,
  path: CallPath,
): TagsObject | undefined {
  const tag = call.arguments?.[0];
  if (!tag || !isSender(call.operation) || call.operation.takes !== 'tag') return undefined;
  const flagsOf = (node: ts.Expression): ts.TypeFlags =>
    context.checker.getTypeAtLocation(node).getNonNullableType().flags;
  // A wrapper that is not generic makes any tag a `string`, so `as const` would not help.
  if (path.calls.length && !(flagsOf(tag) & ts.TypeFlags.TypeParameter)) return undefined;
  const given = path.follow(tag);
  if (!given || !(flagsOf(given) & ts.TypeFlags.String)) return undefined;
  const variable = objectBehind(context, given);
  if (!variable) return undefined;
  const { name, type } = variable;
  return { name: name.getText(), site: siteOf(name, variable.parent), isAnnotated: !!type };
}

/** The variable whose object literal holds the text that the expression reads. */
function objectBehind(
  context: FlowContext,
  expression: ts.Expression,
): ts.VariableDeclaration | undefined {
  const reads = new Set([unwrap(expression)]);
  for (const node of reads) {
    const declaration = context.names.declarationOf(node);
    const isProperty = declaration && ts.isPropertyAssignment(declaration);
    const value = isProperty ? declaration.initializer : declaration && sourceOf(declaration);
    if (value && (ts.isObjectLiteralExpression(unwrap(value)) || isText(value))) {
      const variable = ts.findAncestor(value, ts.isVariableDeclaration);
      const holdsObject = variable && (isProperty || !isText(value));
      return holdsObject && !isConstAlready(variable) ? variable : undefined;
    }
    const next = value ?? (isMemberAccess(node) ? node.expression : undefined);
    if (next) reads.add(unwrap(next));
  }
  return undefined;
}

function sourceOf(declaration: ts.Declaration): ts.Expression | undefined {
  return ts.isBindingElement(declaration)
    ? declaration.parent.parent.initializer
    : constantInitializerOf(declaration);
}

function isText(node: ts.Expression): boolean {
  return ts.isStringLiteralLike(node) || ts.isTemplateExpression(node);
}

function isConstAlready({ type, initializer }: ts.VariableDeclaration): boolean {
  return !type && /\bas const\b/.test(initializer?.getText() ?? '');
}
