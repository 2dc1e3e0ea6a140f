import type { Mismatch } from '../../../../src/core/index.js';
import { isOurFile } from '../../../project/packages.js';
import { ts } from '../../../project/typescript.js';
import { membersOf } from '../../../syntax/filter.js';
import type { FlowContext } from '../calls/context.js';
import { propertyOf } from './options.js';

// Options reach a bus by too many ways to follow. So every property of an option's name counts,
// unless it is plainly a receiver's or another library's.

const MISMATCHES: readonly Mismatch[] = ['warn', 'deliver', 'fail', 'skip'];

/** What the project's buses may do with a near miss. */
export function mismatchesOf(context: FlowContext, byDefault: Mismatch): Mismatch[] {
  const anyText = ts.TypeFlags.String | ts.TypeFlags.Any;
  const given = typesGivenFor(context, 'mismatch').flatMap((type) =>
    MISMATCHES.filter(
      (it) => type.flags & anyText || (type.isStringLiteral() && type.value === it),
    ),
  );
  return given.length ? given : [byDefault];
}

/** Whether one of the project's buses may have `filter: false`. */
export function mayNotFilter(context: FlowContext): boolean {
  const { checker } = context;
  return typesGivenFor(context, 'filter').some(
    (type) => type.flags & ts.TypeFlags.BooleanLiteral && checker.typeToString(type) === 'false',
  );
}

/** The members of each value's type. */
function typesGivenFor({ checker, index }: FlowContext, option: string): ts.Type[] {
  return (index.identifiers.get(option) ?? []).flatMap(({ parent }) => {
    const object = parent.parent;
    if (!ts.isObjectLiteralExpression(object)) return [];
    const value = propertyOf(object, option);
    if (!value || isOfReceiver(object) || isExpectedByOthers(checker, object, option)) return [];
    return membersOf(checker, checker.getTypeAtLocation(value));
  });
}

function isOfReceiver(options: ts.ObjectLiteralExpression): boolean {
  const decorator = ts.findAncestor(options, ts.isDecorator);
  return !!propertyOf(options, 'tag') || (!!decorator && ts.isMethodDeclaration(decorator.parent));
}

/** Whether the type expected of the object is that of a receiver's options, or a library's. */
function isExpectedByOthers(
  checker: ts.TypeChecker,
  object: ts.ObjectLiteralExpression,
  option: string,
): boolean {
  const expected = checker.getContextualType(object);
  return (expected ? membersOf(checker, expected) : []).some((type) => {
    const file = type.getProperty(option)?.declarations?.[0]?.getSourceFile();
    if (!file) return false;
    if (isOurFile(file.fileName)) return !!type.getProperty('observeOn');
    // A library that has `mismatch` among its options may hand them to a bus.
    return file.isDeclarationFile && !type.getProperty('mismatch');
  });
}
