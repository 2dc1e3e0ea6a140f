import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mayReach } from '../../../codegen/analysis/flow/matching.js';
import { named, withWildcards } from '../../../codegen/analysis/flow/tags.js';
import { Apollo } from '../../../src/core/index.js';

const joined = (...segments: string[]) =>
  fc
    .array(fc.constantFrom(...segments), { minLength: 1, maxLength: 5 })
    .map((all) => all.join('.'))
    .filter(Boolean);
const tags = joined('a', 'b', '', 'a*');
const patterns = joined('a', 'b', '', 'a*', '*', '**');
/** The start and length of what lint cannot see of a tag. */
const holes = fc.tuple(fc.nat(6), fc.nat(6));
const settings = { seed: 1, numRuns: 3000 };

function isDelivered(tag: string, pattern: string) {
  const bus = new Apollo();
  bus.on(pattern, () => {});
  return bus.hasObservers(tag);
}

test('matches wildcards as the bus does', () => {
  const agrees = fc.property(tags, patterns, (tag, pattern) => {
    expect(mayReach(named(tag), withWildcards(named(pattern)))).toBe(isDelivered(tag, pattern));
  });
  fc.assert(agrees, settings);
});

test('takes the stars of a sent tag as text, as the bus does', () => {
  const agrees = fc.property(patterns, patterns, (tag, pattern) => {
    expect(mayReach(named(tag), withWildcards(named(pattern)))).toBe(isDelivered(tag, pattern));
  });
  fc.assert(agrees, { ...settings, numRuns: 1000 });
});

test('never rules out a receiver that a dynamic tag can reach', () => {
  const isSafe = fc.property(
    tags,
    patterns,
    fc.nat(6),
    fc.nat(6),
    (tag, pattern, start, hidden) => {
      fc.pre(isDelivered(tag, pattern));
      const dynamic = {
        kind: 'dynamic',
        parts: [tag.slice(0, start), tag.slice(start + hidden)],
      } as const;
      expect(mayReach(dynamic, withWildcards(named(pattern)))).toBe(true);
    },
  );
  fc.assert(isSafe, { ...settings, numRuns: 300 });
});

test('never rules out a send that a dynamic receiver can take', () => {
  const withHole = (text: string, [start, length]: [number, number]) =>
    ({ kind: 'dynamic', parts: [text.slice(0, start), text.slice(start + length)] }) as const;
  const isSafe = fc.property(tags, patterns, holes, holes, (tag, pattern, inTag, inPattern) => {
    fc.pre(isDelivered(tag, pattern));
    const received = withWildcards(withHole(pattern, inPattern));
    expect(mayReach(named(tag), received)).toBe(true);
    expect(mayReach(withHole(tag, inTag), received)).toBe(true);
  });
  fc.assert(isSafe, { ...settings, numRuns: 300 });
});
