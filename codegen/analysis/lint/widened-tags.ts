import { append } from '../../shared/append.js';
import type { Flow, TagsObject } from '../flow/model.js';
import { placeOf, type Finding } from './finding.js';

/** Finds the objects whose tags are a plain `string`, so that the compiler checks no payload. */
export function findWidenedTags({ uses, typedTags }: Flow): Finding[] {
  const byPlace = new Map<string, TagsObject[]>();
  for (const { widenedBy, tags } of uses) {
    if (widenedBy && tags.some((tag) => tag.kind === 'name' && typedTags.has(tag.text))) {
      append(byPlace, placeOf(widenedBy.site), widenedBy);
    }
  }
  return [...byPlace.values()].map((sends) => {
    const { name, site, isAnnotated } = sends[0]!;
    const calls = sends.length === 1 ? '1 call' : `${sends.length} calls`;
    const problem = `the tags in ${name} have the type string, which turns typed sends off in ${calls}`;
    const mend = isAnnotated ? 'remove its written type and add' : 'add';
    return { code: 'untyped-tags', site, message: `${problem}; ${mend} "as const"` };
  });
}
