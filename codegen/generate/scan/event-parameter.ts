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

/** Whether a handler's second parameter is meant for the event that it gets. */
export function takesEvent(
  checker: ts.TypeChecker,
  { name }: ts.ParameterDeclaration,
  type: ts.Type,
): boolean {
  const { Any, Unknown, Object, NonPrimitive, Intersection } = ts.TypeFlags;
  const isEventKey = (key: string): boolean => key in EVENT_KEYS;
  const isMet = ({ flags, name }: ts.Symbol): boolean =>
    !!(flags & ts.SymbolFlags.Optional) || isEventKey(name);
  const isNamedAsEvent = ts.isIdentifier(name)
    ? /^(e|ev|evt)$|^_|event/i.test(name.text)
    : ts.isObjectBindingPattern(name) &&
      name.elements.every((it) => isEventKey((it.propertyName ?? it.name).getText()));
  return membersOf(checker, type).some((member) => {
    const keys = member.getProperties();
    const couldBe = member.flags & (Any | Unknown | Object | NonPrimitive | Intersection);
    // A type such as `any` fits the event and much else, so then the name decides.
    return (
      couldBe && keys.every(isMet) && (isNamedAsEvent || keys.some((it) => isEventKey(it.name)))
    );
  });
}

/** Whether the compiler is sure to accept `instance.method(data, event)`. */
export function isPlainlyCallable({ parameters }: ts.MethodDeclaration): boolean {
  const [first, second] = parameters;
  if (first?.name.getText() === 'this') return false;
  if (!second?.type) return !second?.initializer;
  return ts.isTypeReferenceNode(second.type) && second.type.typeName.getText() === 'BusEvent';
}
