import { Subject } from 'rxjs';
import { eventOf, type CarriedEvent } from '../delivery/carried-event.js';
import type { Envelope } from '../delivery/envelope.js';
import type { Turns } from '../delivery/turns.js';
import type { Tag } from '../event.js';
import { isExact, isWildcard } from './tag-index.js';

/** A sticky value was stored, or removed. */
export interface StickyChange {
  readonly tag: Tag;
  /** The value now; `undefined` after a removal. */
  readonly data: unknown;
  readonly removed: boolean;
}

/** A change as bridges see it. A removal has no event. */
export interface CarriedChange extends StickyChange {
  readonly event?: CarriedEvent;
}

/** The newest sticky event of each tag. */
export class StickyValues {
  readonly changes = new Subject<StickyChange>();
  readonly #turns: Turns;
  readonly #events = new Map<Tag, Envelope>();
  /** The stored tags by each of their parts. Made for the first pattern. */
  #tagsByPart: Map<Tag, Set<Tag>> | undefined;

  constructor(turns: Turns) {
    this.#turns = turns;
  }

  get(tag: Tag): Envelope | undefined {
    return this.#events.get(tag);
  }

  store(envelope: Envelope): void {
    const { tag } = envelope;
    if (this.#tagsByPart && !this.#events.has(tag)) addParts(this.#tagsByPart, tag);
    this.#events.set(tag, envelope);
  }

  remove(tag: Tag): void {
    if (!this.#events.delete(tag)) return;
    if (this.#tagsByPart) removeParts(this.#tagsByPart, tag);
    this.#turns.runInOrder(() => this.changes.next({ tag, data: undefined, removed: true }));
  }

  removeIfStored(envelope: Envelope): void {
    if (this.#events.get(envelope.tag) === envelope) this.remove(envelope.tag);
  }

  removeAll(): void {
    for (const tag of [...this.#events.keys()]) this.remove(tag);
  }

  /** The events that one of a receiver's `tags` may match, oldest first. Left out, all. */
  candidatesFor(tags: readonly Tag[] = ['**']): Envelope[] {
    const stored = new Set(tags.flatMap((tag) => (isExact(tag) ? tag : [...this.#tagsLike(tag)])));
    return [...stored].flatMap((tag) => this.get(tag) ?? []).sort((a, b) => a.order - b.order);
  }

  /** The tags that share the rarest part of a pattern or class. */
  #tagsLike(pattern: Tag): Iterable<Tag> {
    const parts = partsOf(pattern).filter((part) => !isWildcard(part as string));
    if (parts.length === 0) return this.#events.keys();
    if (!this.#tagsByPart) {
      this.#tagsByPart = new Map();
      for (const tag of this.#events.keys()) addParts(this.#tagsByPart, tag);
    }
    const groups = parts.map((part) => this.#tagsByPart!.get(part) ?? new Set<Tag>());
    return groups.sort((a, b) => a.size - b.size)[0]!;
  }
}

export function changeOf(envelope: Envelope): CarriedChange {
  const { tag, data } = envelope;
  return Object.defineProperty({ tag, data, removed: false }, 'event', {
    value: eventOf(envelope),
  });
}

/** All classes share one part: they are few, and a hot update changes their bases. */
function partsOf(tag: Tag): Tag[] {
  return typeof tag === 'string' ? tag.split('.') : [Object];
}

function addParts(tagsByPart: Map<Tag, Set<Tag>>, tag: Tag): void {
  for (const part of partsOf(tag)) {
    tagsByPart.set(part, (tagsByPart.get(part) ?? new Set<Tag>()).add(tag));
  }
}

function removeParts(tagsByPart: Map<Tag, Set<Tag>>, tag: Tag): void {
  for (const part of partsOf(tag)) {
    const tags = tagsByPart.get(part);
    if (tags?.delete(tag) && tags.size === 0) tagsByPart.delete(part);
  }
}
