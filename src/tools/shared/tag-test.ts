import { readTags, TagIndex, type Tag, type Tags } from '../../core/internal.js';

/** Whether a receiver of `tags` would get an event with a given tag. */
export function tagTestFor(tags: Tags): (tag: Tag) => boolean {
  const index = new TagIndex<true>();
  for (const tag of readTags(tags)) index.set(tag, true);
  return (tag) => index.match(tag).length > 0;
}
