import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  narrowFilters,
  disjointFilters,
  intersections,
  mergeAll,
  subjectOf,
} from '../../../src/messaging/nats/subjects.js';
import { TagIndex } from '../../../src/core/bus/tag-index.js';

const dotted = (maxLength: number, ...segments: string[]) =>
  fc.array(fc.constantFrom(...segments), { minLength: 1, maxLength }).map((all) => all.join('.'));

function matches(filter: string, subject: string) {
  const source = filter.replaceAll('.', '\\.').replaceAll('*', '[^.]+').replace('>', '.+');
  return new RegExp(`^${source}$`).test(subject);
}

test('distinct tags give distinct subjects that are short and valid keys', () => {
  const tag = fc.oneof(fc.string({ unit: 'binary', size: 'large' }), dotted(60, '', '=', '*', '>'));
  const property = fc.property(tag, tag, (one, other) => {
    expect(subjectOf(one)).toMatch(/^[\w=-]{1,64}(\.[\w=-]{1,64}){0,24}$/);
    expect(subjectOf(one) === subjectOf(other)).toBe(one === other);
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});

test('filters miss no allowed tag, and the close ones add none of up to eight segments', () => {
  const patterns = fc.array(dotted(4, 'a', '>', '*', '**'), { minLength: 1, maxLength: 4 });
  const property = fc.property(patterns, dotted(11, 'a', '>', '*'), (allowed, tag) => {
    const index = new TagIndex();
    for (const pattern of allowed) index.set(pattern, true);
    const isAllowed = index.match(tag).length > 0;
    const hits = (filters: string[]) =>
      filters.filter((one) => matches(one, subjectOf(tag))).length;
    if (isAllowed || tag.split('.').length <= 8) {
      expect(hits(narrowFilters(allowed)) > 0).toBe(isAllowed);
    }
    for (const filters of [disjointFilters(allowed), [mergeAll(disjointFilters(allowed))]]) {
      expect(isAllowed ? [1] : [0, 1]).toContain(hits(filters));
    }
  });
  fc.assert(property, { seed: 5, numRuns: 2000 });
});

test('an intersection matches just what both filters match', () => {
  const filter = fc.tuple(dotted(3, 'a', 'b', '*'), fc.constantFrom('', '.>'));
  const filters = filter.map((parts) => parts.join(''));
  const property = fc.property(filters, filters, dotted(4, 'a', 'b'), (one, other, subject) => {
    const inCommon = intersections([one], [other]).some((both) => matches(both, subject));
    expect(inCommon).toBe(matches(one, subject) && matches(other, subject));
  });
  fc.assert(property, { seed: 5, numRuns: 2000 });
});

test('filters stay as narrow as they can', () => {
  expect(narrowFilters(['a.**', 'a.b', 'c.*'])).toEqual(['a.>', 'c.*']);
  expect(disjointFilters(['a.*.c', 'a.b.*', 'd'])).toEqual(['a.*.*', 'd']);
  expect(disjointFilters(['a.*', 'a.b.c', 'd.*', 'e.f'])).toEqual(['a.>', 'd.*', 'e.f']);
  expect(mergeAll(['a.b.c', 'a.d'])).toBe('a.>');
});
