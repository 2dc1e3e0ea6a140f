/** Throws the `TypeError` that names a wrong argument and what it must be. */
export function check(valid: unknown, name: string, expected: string): asserts valid {
  if (!valid) throw new TypeError(`apollo-rxbus: ${name} must be ${expected}`);
}

/** Makes the check for a choice among the values of `choices`. */
export function oneOf(choices: object): (value: unknown, name: string) => void {
  const allowed: unknown[] = Object.values(choices);
  const expected = `one of ${allowed.join()}`;
  return (value, name) => check(allowed.includes(value), name, expected);
}

export function checkBoolean(value: unknown, name: string): void {
  check(typeof value === 'boolean', name, 'true or false');
}

export function checkCount(value: number, name: string): void {
  check(value === Infinity || (Number.isInteger(value) && value > 0), name, 'a positive integer');
}

export function checkDuration(value: unknown, name: string): void {
  check(typeof value === 'number' && value > 0, name, 'a positive number');
}

export function checkFunction(value: unknown, name: string): void {
  check(typeof value === 'function', name, 'a function');
}

export function checkObject(value: unknown, name: string): void {
  check(typeof value === 'object' && value !== null, name, 'an object');
}

export function checkTag(tag: unknown): asserts tag is string {
  check(typeof tag === 'string' && tag !== '', 'tag', 'a non-empty string');
}

export function checkTagOrClass(tag: unknown): void {
  const isClass = typeof tag === 'function' && tag.prototype !== undefined;
  if (!isClass) checkTag(tag);
}

/** The check for each option. */
export type Rules<Options> = { [Name in keyof Options]-?: (value: never, name: string) => unknown };

/** Rules that only name the keys, for a caller that checks the values itself. */
export function anyValues(keys: readonly string[]): Record<string, () => void> {
  return Object.fromEntries(keys.map((key) => [key, () => {}]));
}

/** Refuses a key that has no rule, so that a misspelt option is never silently ignored. */
export function checkOptions<Given extends object>(
  given: Given,
  rules: Rules<Given>,
  name = 'options',
): void {
  checkObject(given, name);
  for (const key in given) {
    if (!Object.hasOwn(rules, key)) oneOf(Object.keys(rules))(key, `"${key}" in ${name}`);
    const value = given[key];
    if (value !== undefined) rules[key](value as never, key);
  }
}

/** Checks `given`, and lays it over `defaults`. `undefined` counts as left out. */
export function readOptions<Given extends object, Defaults extends Partial<Given>>(
  given: Given | undefined,
  rules: Rules<Given>,
  defaults?: Defaults,
  name?: string,
): Given & Defaults {
  const options = { ...defaults } as Given;
  if (given !== undefined) checkOptions(given, rules, name);
  for (const key in given) if (given[key] !== undefined) options[key] = given[key];
  return options as Given & Defaults;
}
