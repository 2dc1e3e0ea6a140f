import { Reference, type Node, type ReadContext, type Value } from '../../api/api.js';

type Options = Readonly<Record<string, Value>>;

/** For each option, what it must be and the test of that. */
type Rules = Record<string, readonly [expected: string, test: (value: Value) => boolean]>;

export const TEXT = [
  'a non-empty string',
  (value) => typeof value === 'string' && !!value,
] satisfies Rules[string];

export function isObject(value: Value): value is Options {
  if (typeof value !== 'object' || value === null) return false;
  return !Array.isArray(value) && !(value instanceof Reference);
}

/** A decorator's options. Those that are wrong are reported, and left out. */
export function readOptions(
  given: Value = {},
  rules: Rules,
  where: Node,
  context: ReadContext,
): Options {
  const known = new Intl.ListFormat('en-GB').format(Object.keys(rules));
  if (!isObject(given)) {
    context.error(where, `the options must be an object of constants, with ${known}`);
    return {};
  }
  const valid = Object.entries(given).filter(([name, value]) => {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) context.error(where, `"${name}" is not an option; there are ${known}`);
    else if (value === undefined || rule[1](value)) return true;
    else context.error(where, `${name} must be ${rule[0]}`);
    return false;
  });
  return Object.fromEntries(valid);
}
