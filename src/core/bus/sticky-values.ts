import type { Subject } from 'rxjs';
import type { Envelope } from '../delivery/envelope.js';
import type { Tag } from '../event.js';

/** A sticky value was stored, or removed. */
export interface StickyChange {
  readonly tag: Tag;
  /** The value now; `undefined` after a removal. */
  readonly data: unknown;
  readonly removed: boolean;
}

export interface StickyValues {
  /** The newest sticky event of each tag. */
  readonly stickyValues: Map<Tag, Envelope>;
  readonly stickyChanges: Subject<StickyChange>;
}

/** The events stored under `tags`, oldest first. */
export function storedUnder(
  { stickyValues }: StickyValues,
  tags: Iterable<Tag> = stickyValues.keys(),
): Envelope[] {
  return [...tags].flatMap((tag) => stickyValues.get(tag) ?? []).sort((a, b) => a.order - b.order);
}
