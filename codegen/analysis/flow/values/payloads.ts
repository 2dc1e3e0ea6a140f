import type { Literal } from '../../../shared/model.js';
import { ts } from '../../../project/typescript.js';
import { literalOfType } from '../../../syntax/constant-types.js';
import { membersOf, PRIMITIVES } from '../../../syntax/filter.js';
import { originOf, unwrap } from '../../../syntax/symbols.js';
import type { CallPath } from '../calls/call-path.js';
import { isInMarkup } from '../program/components/source.js';
import type { FlowContext } from '../calls/context.js';
import { withinStack } from '../limits.js';
import type { ObjectValue, Payload, Value, ValueMember } from '../model.js';

const { TypeFlags } = ts;

const NO_PAYLOAD: Payload = {
  typeName: () => 'undefined',
  values: [{ kind: 'literal', value: undefined }],
};

/** An object literal of which no more is known. */
const PLAIN_OBJECT: ObjectValue = {
  kind: 'object',
  isExact: false,
  isPlain: true,
  type: undefined,
  members: [],
};

/** What is known of the argument at this position. Missing if it cannot be seen. */
export function payloadAt(
  context: FlowContext,
  path: CallPath,
  all: readonly ts.Expression[],
  at: number,
): Payload | undefined {
  if (all.some(ts.isSpreadElement)) return undefined;
  const given = all[at];
  const passed =
    given && (isNarrowed(context, given) ? given : path.follow(given, { constants: false }));
  if (!passed) return NO_PAYLOAD;
  if (isInMarkup(passed.getSourceFile(), passed.getStart())) return undefined;
  return payloadOf(context, passed, unwrap(path.follow(passed) ?? passed));
}

/** A wrapper that tests its parameter does not pass on all that it is given. */
function isNarrowed({ checker }: FlowContext, expression: ts.Expression): boolean {
  const node = unwrap(expression);
  const symbol = checker.getSymbolAtLocation(node);
  return (
    !!symbol &&
    !checker.isTypeAssignableTo(checker.getTypeOfSymbol(symbol), checker.getTypeAtLocation(node))
  );
}

/** Trusts the value as written over a cast or an annotation, unless the value says too little. */
function payloadOf(context: FlowContext, passed: ts.Expression, origin: ts.Expression): Payload {
  const isLiteral = ts.isObjectLiteralExpression(origin);
  const isMade = isLiteral || ts.isNewExpression(origin);
  if (isMade && context.mutations.mayAffect(passed)) {
    const declared = payloadOfType(context, passed);
    return isLiteral ? { ...declared, values: [PLAIN_OBJECT] } : declared;
  }
  // Any other constant is read where it is passed, because the compiler narrows it there.
  const node = isMade ? origin : unwrap(passed);
  const written = payloadOfLiteral(context, node) ?? payloadOfType(context, node);
  if (isLiteral && written.values.some(isVague)) {
    // A spread may bring more than its type shows, and a cast or an annotation may know of that.
    const isAllThereIs = node === passed && written.values.every(isPlain);
    return isAllThereIs ? written : { ...written, values: [PLAIN_OBJECT] };
  }
  if (node === passed || !written.values.some(isVague)) return written;
  const declared = payloadOfType(context, passed);
  return declared.values.some(({ kind }) => kind === 'unknown') ? written : declared;
}

function isVague(value: Value): boolean {
  return value.kind === 'unknown' || (value.kind === 'object' && !value.isExact);
}

function isPlain(value: Value): boolean {
  return value.kind === 'object' && value.isPlain;
}

/** Reads the syntax, because asking for the type checks every member, and few of them matter. */
function payloadOfLiteral({ checker }: FlowContext, node: ts.Expression): Payload | undefined {
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  const members: ValueMember[] = [];
  for (const property of node.properties) {
    const { name } = property;
    if (!name || ts.isComputedPropertyName(name)) return undefined;
    const value = ts.isPropertyAssignment(property) ? unwrap(property.initializer) : name;
    const typeOf = (): ts.Type => withinStack(value, () => checker.getTypeAtLocation(value));
    members.push({
      key: name.text,
      isOptional: false,
      values: () => literalsOf(checker, typeOf()),
    });
  }
  return {
    typeName: () => withinStack(node, () => checker.typeToString(checker.getTypeAtLocation(node))),
    values: [{ ...PLAIN_OBJECT, isExact: true, members }],
  };
}

function payloadOfType(context: FlowContext, node: ts.Expression): Payload {
  const { checker } = context;
  const type = checker.getTypeAtLocation(node);
  return {
    typeName: () => checker.typeToString(type),
    values: membersOf(checker, type).map((member) => valueOf(context, member, node)),
  };
}

function valueOf(context: FlowContext, type: ts.Type, node: ts.Expression): Value {
  const { checker } = context;
  const parts = type.isIntersection() ? type.types : [type];
  for (const part of parts) {
    const literal = literalOfType(checker, part);
    if (literal) return { kind: 'literal', ...literal };
    const primitive = PRIMITIVES.find(([, flag]) => part.flags & flag);
    if (primitive) return { kind: 'typeof', type: primitive[0] };
  }
  if (!parts.every((part) => part.flags & TypeFlags.Object)) return { kind: 'unknown' };
  if (checker.isArrayLikeType(type)) return { kind: 'array' };
  if (type.getCallSignatures().length || type.getConstructSignatures().length) {
    return { kind: 'typeof', type: 'function' };
  }
  return objectOf(context, type, node) ?? { kind: 'unknown' };
}

/** Missing if the type says too little of the object's members. */
function objectOf(
  context: FlowContext,
  type: ts.Type,
  node: ts.Expression,
): ObjectValue | undefined {
  const declaration = type.getSymbol()?.valueDeclaration;
  const isLiteral = !!declaration && ts.isObjectLiteralExpression(declaration);
  const literal = isLiteral && !isReplacedVariable(context, node) ? declaration : undefined;
  const [instanceOf, mixedIn] = context.classes.ofType(type);
  if (type.getStringIndexType() || mixedIn || instanceOf?.name === 'Object') return undefined;
  const members = type.getProperties().map((property) => memberOf(context, property));
  // An empty object in a variable is there to be filled.
  if (!members.length && !instanceOf) return undefined;
  const isExact = literal
    ? literal.properties.every(({ name }) => name && !ts.isComputedPropertyName(name))
    : ts.isNewExpression(node) && namesItsClass(context, node, declaration);
  return { kind: 'object', isExact, isPlain: !!literal, type: instanceOf, members };
}

/** Such a variable keeps the type of its first value, but may hold any object that fits it. */
function isReplacedVariable({ names, mutations }: FlowContext, node: ts.Expression): boolean {
  const variable = names.declarationOf(node);
  return !!variable && mutations.isReplaced(variable);
}

/** A variable of type `typeof Base` may hold a subclass. */
function namesItsClass(
  { checker, names }: FlowContext,
  made: ts.NewExpression,
  declaration: ts.Declaration | undefined,
): boolean {
  const origin = originOf(checker, made.expression);
  return (names.declarationOf(origin) ?? origin) === declaration;
}

function memberOf({ checker }: FlowContext, property: ts.Symbol): ValueMember {
  return {
    key: property.name,
    isOptional: !!(property.flags & ts.SymbolFlags.Optional),
    values: () => literalsOf(checker, checker.getTypeOfSymbol(property)),
  };
}

function literalsOf(checker: ts.TypeChecker, type: ts.Type): Literal[] | undefined {
  const literals = membersOf(checker, type).map((each) => literalOfType(checker, each));
  return literals.includes(undefined) ? undefined : literals.map((literal) => literal!.value);
}
