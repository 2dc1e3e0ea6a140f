import { RecentMap } from './recent-map.js';
import type { EventMessage } from './wire/message.js';

const CAPACITY = 50_000;
const SENDER_MARKS = 64;

/** Tells the first arrival of an event from its repeats, in bounded memory. */
export class SeenEvents {
  // One mark for each sender and tag. Every path carries a tag's events in order, so a mark is
  // enough however far one path lags. Paths differ in their tags, so a mark for each sender is not.
  readonly #marks = new RecentMap<string, { seq: number }>(CAPACITY);
  readonly #noted = new RecentMap<string, boolean>(CAPACITY);
  // The latest sender's marks by tag: events come in bursts, and building a key is the main cost.
  readonly #senderMarks = new Map<string, { seq: number }>();
  #sender = '';

  /** Whether the event is newer than all that its sender has sent under its tag. */
  advances({ from, tag, seq }: EventMessage): boolean {
    if (from !== this.#sender || this.#senderMarks.size > SENDER_MARKS) this.#senderMarks.clear();
    this.#sender = from;
    let mark = this.#senderMarks.get(tag);
    if (!mark) {
      const key = `${from} ${tag}`;
      mark = this.#marks.get(key) ?? { seq: 0 };
      this.#marks.set(key, mark);
      this.#senderMarks.set(tag, mark);
    }
    if (seq <= mark.seq) return false;
    mark.seq = seq;
    return true;
  }

  /** Notes this very event, and says whether that is news. A mark cannot tell it from a gap. */
  note({ from, seq }: EventMessage): boolean {
    const key = `${from} ${seq}`;
    const isNew = !this.#noted.get(key);
    this.#noted.set(key, true);
    return isNew;
  }

  forget({ from, seq }: EventMessage): void {
    this.#noted.set(`${from} ${seq}`, false);
  }
}
