import { classIdOf, type Flow, type ObjectValue, type Use, type Value } from '../flow/model.js';
import type { ShapeTest, Test } from '../../shared/model.js';

export type Verdict = 'never' | 'maybe' | 'always';

/** Whether a send's payload passes a receiver's shallow tests, as far as types tell. */
export function acceptance({ classes }: Flow, { payload }: Use, { accepts }: Use): Verdict {
  if (!accepts) return 'always';
  if (!payload) return 'maybe';
  const verdicts = payload.values.map((value) => {
    const each = accepts.tests.map((test) => passes(value, test, classes));
    return each.includes('always') ? 'always' : each.includes('maybe') ? 'maybe' : 'never';
  });
  return verdicts.every((verdict) => verdict === verdicts[0]) ? (verdicts[0] ?? 'maybe') : 'maybe';
}

function passes(value: Value, test: Test, classes: Flow['classes']): Verdict {
  switch (value.kind) {
    case 'unknown':
      return 'maybe';
    case 'literal':
      if (test.kind === 'literal') return alwaysIf(test.value === value.value);
      return alwaysIf(test.kind === 'typeof' && test.type === typeof value.value);
    case 'typeof':
      if (test.kind === 'typeof') return alwaysIf(test.type === value.type);
      if (test.kind === 'literal') return maybeIf(typeof test.value === value.type);
      return maybeIf(value.type === 'function' && test.kind === 'shape');
    case 'array':
      if (test.kind === 'instance')
        return maybeIf(!!classes.get(classIdOf(test.of))?.hasMember('length'));
      if (test.kind !== 'shape') return alwaysIf(test.kind === 'array');
      return maybeIf(!test.rejectsArrays && test.members.every(({ key }) => key in []));
    case 'object':
      if (test.kind === 'shape') return hasShape(value, test);
      if (test.kind === 'instance') return isInstance(value, classIdOf(test.of), classes);
      // An interface such as `Iterable` also describes arrays, strings and functions.
      return maybeIf(
        !value.isPlain && !value.type && fitsIn(value, (key) => key in prototypeFor(test)),
      );
  }
}

function isInstance(value: ObjectValue, id: string, classes: Flow['classes']): Verdict {
  if (value.type?.lineage.includes(id)) return 'always';
  const wanted = classes.get(id);
  if (!wanted) return 'maybe';
  if (value.isExact || value.isPlain) return 'never';
  if (value.type)
    return maybeIf([...wanted.lineage, ...wanted.implemented].includes(value.type.id));
  return maybeIf(fitsIn(value, wanted.hasMember));
}

function hasShape(value: ObjectValue, { members }: ShapeTest): Verdict {
  // A value of a wider type may have more members than that type shows.
  const mayBeNarrower =
    !value.isExact && fitsIn(value, (key) => members.some((it) => it.key === key));
  const verdicts = members.map(({ key, values }): Verdict => {
    const given = value.members.find((member) => member.key === key);
    if (!given) return values?.includes(undefined) ? 'always' : maybeIf(mayBeNarrower || key in {});
    if (!values) return given.isOptional ? 'maybe' : 'always';
    const possible = given.values();
    if (!possible) return 'maybe';
    const passing = possible.filter((each) => values.includes(each));
    return passing.length === possible.length ? 'always' : maybeIf(passing.length > 0);
  });
  return verdicts.includes('never') ? 'never' : verdicts.includes('maybe') ? 'maybe' : 'always';
}

/** Whether `has` holds for every key that the value's type requires. */
function fitsIn({ members }: ObjectValue, has: (key: string) => boolean): boolean {
  // The compiler's names for symbols and #private members start with `__`. No test has those.
  return members.every(({ key, isOptional }) => isOptional || key.startsWith('__') || has(key));
}

/** What gives its members to a value that passes the test. */
function prototypeFor(test: Test): object {
  if (test.kind === 'array') return Array.prototype as object;
  if (test.kind === 'typeof' && test.type === 'string') return String.prototype;
  if (test.kind === 'typeof' && test.type === 'function') return Function.prototype;
  return Object.prototype;
}

function alwaysIf(isSo: boolean): Verdict {
  return isSo ? 'always' : 'never';
}

function maybeIf(isPossible: boolean): Verdict {
  return isPossible ? 'maybe' : 'never';
}
