import type { Type } from '../../api/api.js';
import type { Parser } from './found.js';

type Literal = string | number | boolean;

export function isArray(type: Type): boolean {
  return type.isArray() || type.isReadonlyArray();
}

/** `undefined` if no text could say which value of the type is meant. */
export function parserFor(type: Type): Parser | undefined {
  if (!isArray(type)) return parserForOne(type);
  const parser = parserForOne(type.getTypeArguments()[0]!);
  return parser && { ...parser, array: true };
}

function parserForOne(type: Type): Parser | undefined {
  if (type.isBoolean()) return { type: 'boolean' };
  const members = type.isUnion() ? type.getUnionTypes() : [type];
  const values = members.flatMap((member) => literalOf(member) ?? []);
  const types = members.filter((member) => literalOf(member) === undefined).map(primitiveOf);
  const isAmbiguous =
    types.length > 1 ||
    new Set(values.map(String)).size < values.length ||
    (types[0] === 'string' && values.some((value) => typeof value !== 'string'));
  if (isAmbiguous || types.includes(undefined)) return undefined;
  // Sorted, for the checker orders a union by which types it has met first.
  values.sort((a, b) => String(a).localeCompare(String(b), 'en', { numeric: true }));
  return { ...(types[0] && { type: types[0] }), ...(values.length > 0 && { values }) };
}

function literalOf(type: Type): Literal | undefined {
  if (type.isBooleanLiteral()) return type.getText() === 'true';
  const value = type.getLiteralValue();
  return typeof value === 'object' ? undefined : value;
}

function primitiveOf(type: Type): Parser['type'] {
  // A branded type, such as `string & { brand: 'sku' }`.
  if (type.isIntersection()) return type.getIntersectionTypes().map(primitiveOf).find(Boolean);
  if (type.isString()) return 'string';
  if (type.isNumber()) return 'number';
  const symbol = type.getSymbol();
  const isDeclared = symbol?.getDeclarations().some((it) => it.getSourceFile().isDeclarationFile());
  return isDeclared && symbol?.getFullyQualifiedName() === 'Date' ? 'date' : undefined;
}
