import { prototypesOf } from '../support/classes.js';

/** One kind of object that a filter takes, described so that a refusal can be explained. */
export interface Expectation {
  /** The name of a class. */
  readonly class?: string;
  /** Set if that class is a global, which each realm has its own copy of. */
  readonly builtIn?: boolean;
  /** The keys that a shape requires. */
  readonly keys?: readonly string[];
  /** The values that each of its discriminants may have. */
  readonly where?: Readonly<Record<string, readonly unknown[]>>;
}

/** A receiver's test of payloads. With no `accepts`, all pass. */
export interface Filter {
  readonly accepts?: ((data: unknown) => boolean) | undefined;
  readonly expects?: readonly Expectation[] | undefined;
}

/** A key, and the values of it that a filter takes. */
export interface Discriminant {
  readonly key: string;
  readonly values: readonly unknown[];
}

/** The first discriminant of a filter that takes one kind of object. */
export function discriminantOf({ expects = [] }: Filter): Discriminant | undefined {
  const [first] = Object.entries((expects.length === 1 && expects[0]!.where) || {});
  return first && { key: first[0], values: first[1] };
}

export function passes({ accepts, expects }: Filter, data: unknown): boolean {
  if (!accepts || accepts(data)) return true;
  return !!expects && isObject(data) && !(data instanceof Object) && isForeignOf(expects, data);
}

/** `instanceof` does not know the built-ins of another realm. */
function isForeignOf(expects: readonly Expectation[], data: object): boolean {
  const names = prototypesOf(data).map(({ constructor }) => constructor?.name);
  return expects.some((expected) => expected.builtIn && names.includes(expected.class!));
}

/** The name of a refused payload's class or base, if the filter takes a class of that name. */
export function namesakeOf({ expects = [] }: Filter, data: unknown): string | undefined {
  for (const { class: name } of expects) {
    if (name === undefined || !isObject(data)) continue;
    if (prototypesOf(data).some(({ constructor }) => constructor?.name === name)) return name;
  }
  return undefined;
}

/** Says what little is wrong with a refused payload; `undefined` if it is simply another kind. */
export function nearMissOf({ expects = [] }: Filter, data: unknown): string | undefined {
  if (!isObject(data) || Array.isArray(data)) return undefined;
  for (const { class: type, keys, where } of expects) {
    if (type && prototypesOf(data).length < 2) return `is a plain object, not a ${type}`;
    if (!keys || isOtherKind(data, where)) continue;
    for (const key of keys) if (!(key in data)) return `lacks the key "${key}"`;
  }
  return undefined;
}

function isOtherKind(data: Record<string, unknown>, where: Expectation['where']): boolean {
  for (const key in where) if (key in data && !where[key]!.includes(data[key])) return true;
  return false;
}

function isObject(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null;
}
