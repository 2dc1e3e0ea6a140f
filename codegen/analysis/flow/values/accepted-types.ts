import type { Test } from '../../../shared/model.js';
import { parametersOf } from '../../../project/parse.js';
import { isLibFile, ts } from '../../../project/typescript.js';
import { Filters, PRIMITIVES } from '../../../syntax/filter.js';
import type { FlowContext } from '../calls/context.js';
import type { AcceptedType } from '../model.js';

/** What a handler's first parameter takes, if its type is written. */
export function acceptedBy(
  { checker }: FlowContext,
  handler: ts.SignatureDeclaration,
  filter?: readonly Test[],
): AcceptedType | undefined {
  const [parameter] = parametersOf(handler);
  if (!parameter || parameter.dotDotDotToken || !(parameter.type ?? filter)) return undefined;
  const typeOf = (): ts.Type => {
    const type = checker.getTypeAtLocation(parameter);
    return parameter.initializer ? checker.getNullableType(type, ts.TypeFlags.Undefined) : type;
  };
  // Without a filter nothing tests `instanceof`, so a class counts as its shape.
  const tests = filter ?? new Filters(checker, () => undefined).of(typeOf());
  return tests && { typeName: () => checker.typeToString(typeOf()), tests };
}

/** What an `ofType` argument lets through, unless it is a type guard. */
export function acceptedByOfType(
  context: FlowContext,
  ofType: ts.Expression,
): AcceptedType | undefined {
  const constant = context.constants.evaluate(ofType);
  if (constant.kind !== 'class') return undefined;
  const { name, file } = context.classes.ofSymbol(constant.symbol);
  if (isLibFile(file)) {
    if (name === 'Object' || name === 'Array' || name === 'Function') return undefined;
    const [type] = PRIMITIVES.find(([each]) => each === name.toLowerCase()) ?? [];
    if (type) return { typeName: () => type, tests: [{ kind: 'typeof', type }] };
  }
  const position = constant.symbol.valueDeclaration!.pos;
  const of = { name, file, position, exported: undefined, naming: undefined };
  return { typeName: () => name, tests: [{ kind: 'instance', of }] };
}
