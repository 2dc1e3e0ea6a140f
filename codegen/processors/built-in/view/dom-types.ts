import { ts, type Node, type Type } from '../../api/api.js';

// DOM types are compared by ancestry. By structure, a <div> would pass for an HTMLSpanElement.

/** What the browser hands over. */
export interface ActualType {
  /** Its name, then those of all its bases. */
  readonly lineage: readonly string[];
  /** Whether it may also be of a subclass that the program defines. */
  readonly mayBeSubclass: boolean;
}

/** What a field or a parameter asks for. */
export interface DeclaredType {
  readonly text: string;
  /** One for each member of a union. */
  readonly choices: readonly Demand[];
}

/** The names that a lineage must hold. */
interface Demand {
  readonly builtIn: readonly string[];
  readonly classes: readonly string[];
}

export function fits({ lineage, mayBeSubclass }: ActualType, { choices }: DeclaredType): boolean {
  const has = (name: string): boolean => lineage.includes(name);
  return choices.some(
    ({ builtIn, classes }) => builtIn.every(has) && (mayBeSubclass || classes.every(has)),
  );
}

export function readDeclaredType(type: Type, at: Node): DeclaredType {
  const present = type.isUnknown() ? type : type.getNonNullableType();
  const bound = present.isTypeParameter() ? (present.getConstraint() ?? present) : present;
  const choices = (bound.isUnion() ? bound.getUnionTypes() : [bound]).map((choice) => {
    const isData = choice.isArray() || (choice.getFlags() & PRIMITIVE) !== 0;
    if (isData) return { builtIn: [choice.getText(at)], classes: [] };
    const ancestry = ancestryOf(choice);
    return {
      builtIn: ancestry.filter(isBuiltIn).map(nameOf),
      classes: ancestry.filter((each) => each.isClass()).map(nameOf),
    };
  });
  return { text: present.getText(at), choices };
}

export function lineageOf(type: Type): string[] {
  return [...new Set(ancestryOf(type).map(nameOf))];
}

/** A global interface, with what the program has added to it. */
export function globalType(name: string, at: Node): Type | undefined {
  const checker = at.getProject().getTypeChecker();
  return checker.resolveName(name, undefined, ts.SymbolFlags.Interface, false)?.getDeclaredType();
}

/** The type under `key` in a global map such as `HTMLElementTagNameMap`. */
export function mappedType(map: string, key: string, at: Node): Type | undefined {
  return globalType(map, at)?.getProperty(key)?.getTypeAtLocation(at);
}

const PRIMITIVE = ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike;

function ancestryOf(type: Type): Type[] {
  if (type.isIntersection()) return type.getIntersectionTypes().flatMap(ancestryOf);
  const generic = type.getTargetType() ?? type;
  return generic.isClassOrInterface()
    ? [generic, ...generic.getBaseTypes().flatMap(ancestryOf)]
    : [];
}

/** The DOM's classes are each declared as an interface and a variable. */
function isBuiltIn(type: Type): boolean {
  return (type.getSymbolOrThrow().getFlags() & ts.SymbolFlags.Variable) !== 0;
}

function nameOf(type: Type): string {
  return type.getSymbolOrThrow().getName();
}
