import type { ObjectValue, Value } from '../flow/model.js';
import type { ShapeTest, Test } from '../../shared/model.js';

/** Why a refused payload is nearly right. This mirrors the bus's `nearMissOf`, over types. */
export interface NearMiss {
  readonly reason: string;
  /** False if the payload may also be of another kind, such as by its discriminant. */
  readonly isSure: boolean;
}

/** For a value that passes none of the tests. */
export function nearMissOf(value: Value, tests: readonly Test[]): NearMiss | undefined {
  if (value.kind !== 'object') return undefined;
  const shapes = tests.filter((test) => test.kind === 'shape');
  const misses = shapes.flatMap((shape) => missingKeyOf(value, shape) ?? []);
  const instance = tests.find((test) => test.kind === 'instance');
  if (instance && !value.type) {
    const reason = `it is a plain object, not an instance of ${instance.of.name}`;
    misses.push({ reason, isSure: value.isPlain });
  }
  return misses.find(({ isSure }) => isSure) ?? misses[0];
}

function missingKeyOf(value: ObjectValue, { members }: ShapeTest): NearMiss | undefined {
  let missing: string | undefined;
  let isSure = true;
  for (const { key, values } of members) {
    const given = value.members.find((member) => member.key === key);
    if (!given) {
      if (!values?.includes(undefined) && !(key in {})) missing ??= key;
    } else if (values) {
      const possible = given.values();
      const fitting = possible?.filter((each) => values.includes(each));
      if (fitting?.length === 0) return undefined;
      isSure &&= !!fitting && fitting.length === possible!.length;
    }
  }
  return missing === undefined ? undefined : { reason: `it lacks the key "${missing}"`, isSure };
}
