import type { ClassReference, Literal, ShapeMember, Test } from '../shared/model.js';
import { isLibFile, ts } from '../project/typescript.js';
import { isClassSymbol, literalOfType } from './constant-types.js';

const { TypeFlags } = ts;

export const PRIMITIVES = [
  ['string', TypeFlags.StringLike, 'getStringType', ''],
  ['number', TypeFlags.NumberLike, 'getNumberType', 0],
  ['boolean', TypeFlags.BooleanLike, 'getBooleanType', true],
  ['bigint', TypeFlags.BigIntLike, 'getBigIntType', 0n],
  ['symbol', TypeFlags.ESSymbolLike, 'getESSymbolType', Symbol()],
] as const;

/** Globals whose types are met by values that their constructors did not make. */
const STRUCTURAL = new Set([
  'Object',
  'Error',
  'Promise',
  'Iterator',
  'String',
  'Number',
  'Boolean',
]);

/** A longer list of literals is data, such as country codes, and not a discriminant. */
const MOST_DISCRIMINANT_VALUES = 16;

/** Gives `undefined` for a class that has no known form at run time. */
type ReferTo = (symbol: ts.Symbol) => ClassReference | undefined;

/** Turns a parameter's type into the shallow tests that a payload of that type passes. */
export class Filters {
  /** Whether the type of some member could not be resolved. */
  metUnresolved = false;
  readonly #checker: ts.TypeChecker;
  readonly #referTo: ReferTo;

  constructor(checker: ts.TypeChecker, referTo: ReferTo) {
    this.#checker = checker;
    this.#referTo = referTo;
  }

  /** For a payload of any of the types. `undefined` accepts all. */
  of(...types: ts.Type[]): Test[] | undefined {
    const members = types.flatMap((type) => membersOf(this.#checker, type));
    const tests = new Map<string, Test>();
    for (const member of members) {
      const found = this.#testsOf(member, members);
      if (!found) return undefined;
      for (const test of found) tests.set(sortKeyOf(test), test);
    }
    // The checker orders a union by what it happened to see first.
    return [...tests.keys()].sort().map((key) => tests.get(key)!);
  }

  #testsOf(type: ts.Type, union: readonly ts.Type[]): Test[] | undefined {
    const checker = this.#checker;
    const parts = type.isIntersection() ? type.types : [type];
    // In an intersection with a primitive, the rest is a brand with no run-time form.
    for (const part of parts) {
      const literal = this.#literalOf(part, union);
      if (literal) return [{ kind: 'literal', ...literal }];
      const primitive = PRIMITIVES.find(([, flag]) => part.flags & flag);
      if (primitive) return [{ kind: 'typeof', type: primitive[0] }];
    }
    if (!parts.every((part) => part.flags & (TypeFlags.Object | TypeFlags.NonPrimitive)))
      return undefined;

    if (parts.some((part) => checker.isArrayType(part) || checker.isTupleType(part)))
      return [{ kind: 'array' }];
    if (parts.some(isCallable)) return [{ kind: 'typeof', type: 'function' }];
    for (const part of parts) {
      const symbol = classSymbolOf(checker, part);
      const isStructural = symbol && STRUCTURAL.has(symbol.name) && isFromLib(symbol);
      const reference = symbol && !isStructural && this.#referTo(symbol);
      if (reference) return [{ kind: 'instance', of: reference }];
    }
    if (type.getNumberIndexType() && checker.isArrayLikeType(type)) return [{ kind: 'array' }];

    const members = type.getProperties().flatMap((property) => this.#memberOf(property) ?? []);
    members.sort((a, b) => (a.key < b.key ? -1 : 1));

    const required = members.filter(({ values }) => !values?.includes(undefined));
    // Asking the checker is slow, and most shapes have a key that rules each primitive out.
    const fitting = PRIMITIVES.filter(
      ([, , getType, sample]) =>
        required.every(({ key }) => key in Object(sample)) &&
        checker.isTypeAssignableTo(checker[getType](), type),
    );
    return [
      { kind: 'shape', members, rejectsArrays: !required.length && excludesArrays(type) },
      // A string is a `{ length: number }`, and any primitive is a `{}`.
      ...fitting.map(([name]): Test => ({ kind: 'typeof', type: name })),
    ];
  }

  #memberOf(property: ts.Symbol): ShapeMember | undefined {
    if (!existsAtRunTime(property)) return undefined;
    const types = membersOf(this.#checker, this.#checker.getTypeOfSymbol(property));
    this.metUnresolved ||= types.some((type) => isUnresolved(this.#checker, type));
    const literals = types.map((type) => this.#literalOf(type, types));
    const values = [...new Set(literals.map((literal) => literal?.value))];
    const isDiscriminant =
      // The compiler would take `data.constructor` for the member that every object has.
      !(property.name in {}) &&
      !literals.includes(undefined) &&
      values.some((value) => value !== undefined && value !== null) &&
      values.length <= MOST_DISCRIMINANT_VALUES;
    if (isDiscriminant) return { key: property.name, values: values.sort(byText) };
    const absent = TypeFlags.Undefined | TypeFlags.Void | TypeFlags.Never;
    const mayBeMissing =
      property.flags & ts.SymbolFlags.Optional || types.some((it) => it.flags & absent);
    return mayBeMissing ? undefined : { key: property.name, values: undefined };
  }

  /** All of `boolean` is tested as a primitive; so is all of a numeric enum, which may hold flags. */
  #literalOf(type: ts.Type, union: readonly ts.Type[]): { value: Literal } | undefined {
    const isEnumNumber = type.isNumberLiteral() && type.flags & TypeFlags.EnumLiteral;
    if (isEnumNumber || type.flags & TypeFlags.BooleanLiteral) {
      const base = this.#checker.getBaseTypeOfLiteralType(type);
      const valueOf = (each: ts.Type): Literal => literalOfType(this.#checker, each)?.value;
      const present = new Set(
        union.filter((each) => this.#checker.getBaseTypeOfLiteralType(each) === base).map(valueOf),
      );
      if (base.isUnion() && base.types.every((each) => present.has(valueOf(each))))
        return undefined;
    }
    return literalOfType(this.#checker, type);
  }
}

/** The checker gives a name that it cannot resolve an `any` of its own. */
export function isUnresolved(checker: ts.TypeChecker, type: ts.Type): boolean {
  return !!(type.flags & TypeFlags.Any) && type !== checker.getAnyType();
}

/** The members of a union, with type parameters replaced by their constraints. */
export function membersOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (type.isUnion()) return type.types.flatMap((member) => membersOf(checker, member));
  const parts = type.isIntersection() ? type.types : [type];
  if (!parts.some((part) => part.flags & TypeFlags.Instantiable)) return [type];
  const constraint = checker.getBaseConstraintOfType(type) ?? checker.getUnknownType();
  return constraint.isUnion() ? constraint.types : [constraint];
}

/** The class of which `type` is the instance type. */
export function classSymbolOf(checker: ts.TypeChecker, type: ts.Type): ts.Symbol | undefined {
  const symbol = type.getSymbol();
  if (!symbol || !isClassSymbol(checker, symbol)) return undefined;
  const { target = type } = type as Partial<ts.TypeReference>;
  return target.isClassOrInterface() ? symbol : undefined;
}

function isCallable(type: ts.Type): boolean {
  const symbol = type.getSymbol();
  if (symbol && isFromLib(symbol) && /^(Callable|Newable)?Function$/.test(symbol.name)) return true;
  return type.getCallSignatures().length + type.getConstructSignatures().length > 0;
}

function isFromLib(symbol: ts.Symbol): boolean {
  return !!symbol.declarations?.some((each) => isLibFile(each.getSourceFile().fileName));
}

function existsAtRunTime({ escapedName, name, declarations }: ts.Symbol): boolean {
  // Symbols and #private names cannot be spelt here, and `__brand` is there only for the compiler.
  if (/^__[@#]/.test(escapedName as string) || /^(__(?!typename$)|_brand$)/.test(name))
    return false;
  const declaration = declarations?.[0];
  if (!declaration) return true;
  if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier)
    return false;
  // An object made without a prototype is still an `Object`.
  const file = declaration.getSourceFile().fileName;
  if (!isLibFile(file)) return true;
  const owner = ts.isInterfaceDeclaration(declaration.parent) ? declaration.parent.name.text : '';
  if (owner === 'Object') return false;
  // The libraries also declare members that an older engine lacks.
  return (
    /lib\.es(5|2015)\./.test(file) ||
    (ts.isPropertySignature(declaration) && /Init$|Result$/.test(owner))
  );
}

/** For a type with no required member: whether the compiler would refuse an array for it. */
function excludesArrays(type: ts.Type): boolean {
  const index = type.getStringIndexType();
  if (index) return !(index.flags & TypeFlags.Any);
  const properties = type.getProperties();
  const isUnrelated = ({ flags, name }: ts.Symbol): boolean =>
    !!(flags & ts.SymbolFlags.Optional) && !(name in []);
  return properties.length > 0 && properties.every(isUnrelated) && !type.getNumberIndexType();
}

function byText(a: Literal, b: Literal): number {
  return `${typeof a}${a}` < `${typeof b}${b}` ? -1 : 1;
}

/** Cheap tests sort first. */
function sortKeyOf(test: Test): string {
  const rank = ['literal', 'typeof', 'array', 'instance', 'shape'].indexOf(test.kind);
  return `${rank}${JSON.stringify(test, (_key, value: unknown) => (value === undefined ? [] : value))}`;
}
