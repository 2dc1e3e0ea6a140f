import { Code } from '../../processors/api/code.js';
import { describeValue, isPlainObject, isPrimitive } from '../../processors/api/plain-data.js';
import { Reference } from '../../processors/api/reference.js';

/**
 * A deep copy of what `read` returned, since results are kept between runs and `emit` may change
 * what it gets. References with one key in `shared` become one object. Throws for what is not data.
 */
export function copyResult(result: unknown, shared = new Map<string, Reference>()): unknown {
  const ancestors = new Set<unknown>();
  const copy = (value: unknown, path: string): unknown => {
    if (isPrimitive(value) || value instanceof Code) return value;
    if (value instanceof Reference) {
      if (!shared.has(value.referent.key)) shared.set(value.referent.key, value);
      return shared.get(value.referent.key);
    }
    const isData = Array.isArray(value) || isPlainObject(value);
    if (!isData || ancestors.has(value)) {
      const what = isData ? 'a cycle' : describeValue(value);
      const mend = 'return plain data, and context.reference(node) for a node';
      throw new TypeError(`it returned ${what}${path && ` at ${path}`}; ${mend}`);
    }
    ancestors.add(value);
    const copied = Array.isArray(value)
      ? value.map((item, at) => copy(item, `${path}[${at}]`))
      : Object.fromEntries(
          Object.entries(value).map(([key, member]) => [key, copy(member, `${path}.${key}`)]),
        );
    ancestors.delete(value);
    return copied;
  };
  return copy(result, '');
}
