/** Deeper values could overflow the stack of whatever walks them next. */
const MAX_DEPTH = 500;

/** Past this many objects a set finds a repeat faster than a list does. */
const FEW = 16;

/** Whether JSON gives `value` back exactly, so that the slower serializer can be skipped. */
export function isPlainJson(value: unknown): boolean {
  let few: object[] | undefined;
  let many: Set<object> | undefined;

  const isRepeat = (object: object): boolean => {
    if (many) return many.size === many.add(object).size;
    if ((few ??= []).includes(object)) return true;
    if (few.push(object) > FEW) many = new Set(few);
    return false;
  };

  const isPlain = (item: unknown, depth: number): boolean => {
    if (typeof item === 'string' || typeof item === 'boolean' || item === null) return true;
    if (typeof item === 'number') return Number.isFinite(item) && !Object.is(item, -0);
    if (typeof item !== 'object' || depth >= MAX_DEPTH || isRepeat(item)) return false;
    const prototype: unknown = Object.getPrototypeOf(item);
    if (prototype === Array.prototype) {
      for (const element of item as unknown[]) if (!isPlain(element, depth + 1)) return false;
      return true;
    }
    if (prototype !== Object.prototype || Object.getOwnPropertySymbols(item).length) return false;
    for (const key in item) {
      if (key === '__proto__' || !isPlain(item[key as never], depth + 1)) return false;
    }
    return true;
  };

  return isPlain(value, 0);
}

/** Throws if `value` is too deep, or has a key that a later copy would turn into a prototype. */
export function checkShape(value: unknown, visited = new Set<object>(), depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (visited.size === visited.add(value).size || ArrayBuffer.isView(value)) return;
  if (depth >= MAX_DEPTH) throw tooDeep();
  if (Object.hasOwn(value, '__proto__')) throw prototypeKey();
  for (const child of Object.values(value)) checkShape(child, visited, depth + 1);
  for (const child of hiddenChildren(value)) checkShape(child, visited, depth + 1);
}

/** The same for parsed JSON, which has no cycles or hidden children and so needs no allocation. */
export function checkJsonShape(value: unknown, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth >= MAX_DEPTH) throw tooDeep();
  if (Array.isArray(value)) {
    for (const child of value) checkJsonShape(child, depth + 1);
    return;
  }
  for (const key in value) {
    if (key === '__proto__') throw prototypeKey();
    checkJsonShape(value[key as never], depth + 1);
  }
}

function prototypeKey(): Error {
  return new Error('it has a "__proto__" key');
}

export function tooDeep(): Error {
  return new Error(`it is nested too deep (the limit is ${MAX_DEPTH} levels)`);
}

function hiddenChildren(value: object): Iterable<unknown> {
  if (value instanceof Map) return [...(value as Map<unknown, unknown>)].flat();
  if (value instanceof Set) return value;
  if (value instanceof Error) return [value.cause, (value as AggregateError).errors];
  return [];
}
