import type { Mismatch } from '../../../../src/core/index.js';
import { ts } from '../../../project/typescript.js';
import { membersOf } from '../../../syntax/filter.js';
import type { FlowContext } from '../calls/context.js';
import { propertyOf } from './options.js';

const MISMATCHES: readonly Mismatch[] = ['warn', 'deliver', 'fail', 'skip'];

/**
 * What the project's buses may do with a near miss. Options reach a bus by too many ways to
 * follow, so every `mismatch` property counts, except a receiver's own.
 */
export function mismatchesOf(context: FlowContext, byDefault: Mismatch): Mismatch[] {
  const given = (context.index.identifiers.get('mismatch') ?? []).flatMap(({ parent }) => {
    const object = parent.parent;
    if (!ts.isObjectLiteralExpression(object) || isOfReceiver(object)) return [];
    const value = propertyOf(object, 'mismatch');
    return value ? valuesOf(context, value) : [];
  });
  return given.length ? given : [byDefault];
}

function isOfReceiver(options: ts.ObjectLiteralExpression): boolean {
  const decorator = ts.findAncestor(options, ts.isDecorator);
  return !!propertyOf(options, 'tag') || (!!decorator && ts.isMethodDeclaration(decorator.parent));
}

function valuesOf({ checker }: FlowContext, value: ts.Expression): Mismatch[] {
  const anyText = ts.TypeFlags.String | ts.TypeFlags.Any;
  return membersOf(checker, checker.getTypeAtLocation(value)).flatMap((type) =>
    MISMATCHES.filter(
      (it) => type.flags & anyText || (type.isStringLiteral() && type.value === it),
    ),
  );
}
