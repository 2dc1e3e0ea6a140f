import {
  Node,
  type CallExpression,
  type MethodDeclaration,
  type PropertyDeclaration,
  type ReadContext,
  type Type,
  type Value,
} from '../../api/api.js';
import { lineageOf, mappedType, readDeclaredType, type ActualType } from './dom-types.js';
import { intendedEvent } from './event-names.js';
import type { Declaration, FieldUse, HandlerUse, MemberUse } from './model.js';

interface Decorated<Member> {
  readonly decorator: string;
  readonly node: Member;
  readonly args: readonly Value[];
  readonly call: CallExpression | undefined;
}

type Identity = Pick<MemberUse, 'owner' | 'name' | 'mark'>;

const EVENTS: Readonly<Record<string, string>> = { OnClick: 'click', OnLongClick: 'pointerdown' };

export function readField(
  use: Decorated<PropertyDeclaration>,
  context: ReadContext,
): FieldUse | undefined {
  const { decorator, node, args, call } = use;
  const refuse = (at: Node, message: string): undefined => void context.error(at, message);
  const identity = identify(use, context);
  if (!identity) return undefined;
  if (Node.isPrivateIdentifier(node.getNameNode())) {
    return refuse(node.getNameNode(), `@${decorator} cannot reach a #private field; use "private"`);
  }
  const [selector] = args;
  const selectorAt = call?.getArguments()[0] ?? node;
  if (!isText(selector)) return refuse(selectorAt, `@${decorator} takes a selector`);

  const typeAt = node.getTypeNode() ?? node;
  const type = node.getType();
  const isList = decorator === 'BindViews';
  const elementType = isList ? itemTypeOf(type) : type;
  if (!elementType) return refuse(typeAt, '@BindViews gives an array; declare one');
  return {
    ...identity,
    kind: 'field',
    find: isList ? 'all' : necessityOf(node),
    selector,
    selectorAt: context.reference(selectorAt),
    element: declaration(elementType, typeAt, context),
  };
}

export function readHandler(
  use: Decorated<MethodDeclaration>,
  context: ReadContext,
): HandlerUse | undefined {
  const { decorator, node, args, call } = use;
  const refuse = (at: Node, message: string): undefined => void context.error(at, message);
  const identity = identify(use, context);
  if (!identity) return undefined;
  const event = EVENTS[decorator] ?? args[0];
  if (!isText(event)) return refuse(call ?? node, "@On takes an event's name first");
  const selectorIndex = decorator === 'On' ? 1 : 0;
  const selectorAt = call?.getArguments()[selectorIndex] ?? node;
  const rest = args.slice(selectorIndex);
  const [selector, options] = typeof rest[0] === 'object' ? [undefined, ...rest] : rest;
  if (selector !== undefined && !isText(selector)) {
    return refuse(selectorAt, `@${decorator} takes a selector; for the root, leave it out`);
  }

  const parameters = node.getParameters().filter((each) => each.getName() !== 'this');
  if (parameters[2] && !parameters[2].isOptional()) {
    return refuse(parameters[2], 'a handler is given only the event and the element');
  }
  const [declaredEvent, element] = parameters
    .filter((each) => !each.isRestParameter())
    .map((each) => declaration(each.getType(), each, context));
  const actual = eventTypeOf(event, selector, node);
  const intended =
    actual || takesCustomEvent(declaredEvent) ? undefined : intendedEvent(event, node);
  if (intended) {
    context.warn(
      call?.getArguments()[0] ?? node,
      `the DOM has no event "${event}"; did you mean "${intended}"? If it is your own, declare the parameter as a CustomEvent`,
    );
  }
  return {
    ...identity,
    kind: 'handler',
    event,
    isLongPress: decorator === 'OnLongClick',
    selector,
    selectorAt: context.reference(selectorAt),
    options,
    element,
    eventTypes: actual && declaredEvent && { actual, declared: declaredEvent },
  };
}

function identify(
  { decorator, node, args }: Decorated<PropertyDeclaration | MethodDeclaration>,
  context: ReadContext,
): Identity | undefined {
  const nameNode = node.getNameNode();
  if (node.isStatic() || Node.isComputedPropertyName(nameNode)) {
    context.error(nameNode, `@${decorator} needs an instance member with a plain name`);
    return undefined;
  }
  const name = Node.isStringLiteral(nameNode) ? nameNode.getLiteralText() : nameNode.getText();
  // As src/app/view/decorators.ts writes it.
  const mark = `${name} @${decorator}(${JSON.stringify(args).slice(1, -1)})`;
  return { owner: context.reference(node.getParentOrThrow()), name, mark };
}

function isText(value: Value): value is string {
  return typeof value === 'string' && value.trim() !== '';
}

function declaration(type: Type, at: Node, context: ReadContext): Declaration {
  return { type: readDeclaredType(type, at), at: context.reference(at) };
}

function takesCustomEvent(event: Declaration | undefined): boolean {
  return !!event?.type.choices.some(
    ({ builtIn, classes }) => builtIn.includes('CustomEvent') || classes.length > 0,
  );
}

function necessityOf(field: PropertyDeclaration): FieldUse['find'] {
  const choices = field.getType().getUnionTypes();
  if (field.hasQuestionToken() || choices.some((each) => each.isUndefined())) return 'optional';
  return choices.some((each) => each.isNull()) ? 'nullable' : 'required';
}

function itemTypeOf(list: Type): Type | undefined {
  if (list.isAny() || list.isUnknown()) return list;
  const present = list.getNonNullableType();
  const isArray = present.isArray() || present.isReadonlyArray() || present.isTuple();
  return isArray ? present.getNumberIndexType() : undefined;
}

function eventTypeOf(
  event: string,
  selector: string | undefined,
  at: Node,
): ActualType | undefined {
  let map = 'HTMLElementEventMap';
  if (selector === 'window') map = 'WindowEventMap';
  if (selector === 'document') map = 'DocumentEventMap';
  const type = mappedType(map, event, at);
  if (!type) return undefined;
  const lineage = lineageOf(type);
  // Components send events of their own under names such as `change`, `input` and `close`.
  const isFromDevice = lineage.includes('MouseEvent') || lineage.includes('KeyboardEvent');
  return { lineage: isFromDevice ? lineage : [...lineage, 'CustomEvent'], mayBeSubclass: true };
}
