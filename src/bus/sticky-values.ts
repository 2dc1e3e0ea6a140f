import { Subject } from 'rxjs';
import type { StoredValue } from '../delivery/envelope.js';
import type { Turns } from '../delivery/turns.js';
import type { Tag } from '../event.js';

/** A sticky value was stored, or removed. */
export interface StickyChange {
  readonly tag: Tag;
  /** The value now; `undefined` after a removal. */
  readonly data: unknown;
  readonly removed: boolean;
}

/** The newest sticky value of each tag. */
export class StickyValues {
  readonly changes = new Subject<StickyChange>();
  readonly #values = new Map<Tag, StoredValue>();
  readonly #turns: Turns;
  #order = 0;

  constructor(turns: Turns) {
    this.#turns = turns;
  }

  get(tag: Tag): StoredValue | undefined {
    return this.#values.get(tag);
  }

  /** The values stored under `tags`, oldest first. */
  list(tags: Iterable<Tag> = this.#values.keys()): StoredValue[] {
    const values: StoredValue[] = [];
    for (const tag of tags) {
      const value = this.#values.get(tag);
      if (value) values.push(value);
    }
    return values.length > 1 ? values.sort((a, b) => a.order - b.order) : values;
  }

  /** The caller tells `changes`, in the event's turn. */
  store(tag: Tag, data: unknown, origin?: object): StoredValue {
    const value = { tag, data, origin, order: ++this.#order, isTaken: false };
    this.#values.set(tag, value);
    return value;
  }

  remove(tag: Tag): void {
    if (!this.#values.delete(tag)) return;
    this.#turns.runInOrder(() => this.changes.next({ tag, data: undefined, removed: true }));
  }

  removeAll(): void {
    for (const tag of [...this.#values.keys()]) this.remove(tag);
  }
}
