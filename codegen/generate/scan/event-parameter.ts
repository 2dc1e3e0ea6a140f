import type { BusEvent } from '../../../src/core/index.js';
import { ts } from '../../project/typescript.js';
import { membersOf } from '../../syntax/filter.js';

/** An object, so that the compiler notices when the event gains a member. */
const EVENT_KEYS: Record<keyof BusEvent, true> = {
  tag: true,
  data: true,
  sticky: true,
  remote: true,
  id: true,
  headers: true,
  attempt: true,
  stopPropagation: true,
};

/** Whether the type of a handler's second parameter could describe the event that it gets. */
export function takesEvent(checker: ts.TypeChecker, type: ts.Type): boolean {
  const { Any, Unknown, Object, NonPrimitive, Intersection } = ts.TypeFlags;
  const isMet = ({ flags, name }: ts.Symbol): boolean =>
    !!(flags & ts.SymbolFlags.Optional) || name in EVENT_KEYS;
  return membersOf(checker, type).some(
    (member) =>
      member.flags & (Any | Unknown | Object | NonPrimitive | Intersection) &&
      member.getProperties().every(isMet),
  );
}

/** Whether the compiler is sure to accept `instance.method(data, event)`. */
export function isPlainlyCallable({ parameters }: ts.MethodDeclaration): boolean {
  const [first, second] = parameters;
  if (first?.name.getText() === 'this') return false;
  if (!second?.type) return !second?.initializer;
  return ts.isTypeReferenceNode(second.type) && second.type.typeName.getText() === 'BusEvent';
}
