import { classOf, prototypesOf } from '../classes.js';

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

/** A receiver's test of payloads. */
export interface Filter {
  readonly accepts: (data: unknown) => boolean;
  readonly expects?: readonly Expectation[] | undefined;
}

export function passes({ accepts, expects }: Filter, data: unknown): boolean {
  if (accepts(data)) return true;
  if (!expects || !isObject(data) || data instanceof Object) return false;
  // `instanceof` does not know the built-ins of another realm.
  const classes: unknown[] = prototypesOf(data).map(classOf);
  return expects.some(
    (expected) => expected.builtIn && classes.includes(Reflect.get(globalThis, expected.class!)),
  );
}

/** Says what little is wrong with a refused payload; `undefined` if it is simply another kind. */
export function nearMissOf({ expects = [] }: Filter, data: unknown): string | undefined {
  if (!isObject(data) || Array.isArray(data)) return undefined;
  for (const { keys = [], where = {} } of expects) {
    const isOtherKind = Object.entries(where).some(
      ([key, values]) => key in data && !values.includes(Reflect.get(data, key)),
    );
    const missing = isOtherKind ? undefined : keys.find((key) => !(key in data));
    if (missing !== undefined) return `it lacks the key "${missing}"`;
  }
  const type = expects.find((expected) => expected.class);
  const isPlain = type && prototypesOf(data).length < 2;
  return isPlain ? `it is a plain object, not an instance of ${type.class}` : undefined;
}

function isObject(data: unknown): data is object {
  return typeof data === 'object' && data !== null;
}
