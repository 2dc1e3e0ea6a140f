import { RecentMap } from './recent-map.js';
import type { EventMessage } from './wire/message.js';

const CAPACITY = 50_000;
const SENDER_MARKS = 64;

/** Of the ids that bridges give their nodes. */
export const NODE_ID_LENGTH = 12;

/** The newest event of one sender under one tag. */
interface Mark {
  seq: number;
  /** The link by which it came, unless it was relayed. */
  directLink: object | undefined;
}

/**
 * `unheard` has been on the bus with no receiver, and `overheard` with only those of `**`.
 * `failed` is to come again.
 */
type Fate = 'delivered' | 'unheard' | 'overheard' | 'failed';

/** Tells the first arrival of an event from its repeats, in bounded memory. */
export class SeenEvents {
  // One mark for each sender and tag. Every path carries a tag's events in order, so a mark is
  // enough however far one path lags. Paths differ in their tags, so a mark for each sender is not.
  readonly #marks = new RecentMap<string, Mark>(CAPACITY);
  readonly #fates = new RecentMap<string, Fate>(CAPACITY);
  /** For each sender, a digest of its event number 1, or that it has sent a different one since. */
  readonly #firsts = new RecentMap<string, number | 'restarted'>(CAPACITY);
  // The latest sender's marks by tag: events come in bursts, and building a key is the main cost.
  readonly #senderMarks = new Map<string, Mark>();
  #sender = '';

  /** Whether the event is newer than all that its sender has sent under its tag. */
  advances(message: EventMessage, link: object): boolean {
    const { from, seq, via } = message;
    const mark = this.#markOf(message);
    if (seq <= mark.seq) return false;
    mark.seq = seq;
    mark.directLink = via ? undefined : link;
    if (seq === 1 && !this.#firsts.get(from)) this.#firsts.set(from, digestOf(message));
    return true;
  }

  /** Of this very event, which a mark cannot tell from a gap. */
  fateOf({ from, seq }: EventMessage): Fate | undefined {
    return this.#fates.get(`${from} ${seq}`);
  }

  setFate({ from, seq }: EventMessage, fate: Fate): void {
    this.#fates.set(`${from} ${seq}`, fate);
  }

  /**
   * Throws if an event that looks like a repeat may be new, because its sender counts from 1 again.
   * Repeats that come by a second path are normal, and so are a bridge's resends after an outage.
   */
  checkRepeat(message: EventMessage, link: object): void {
    const { from, seq, via } = message;
    if (via || this.#markOf(message).directLink !== link) return;
    if (seq === 1 && this.#firsts.get(from) !== digestOf(message)) {
      this.#firsts.set(from, 'restarted');
    }
    if (from.length === NODE_ID_LENGTH && this.#firsts.get(from) !== 'restarted') return;
    throw new Error(
      `its sender "${from}" has used the seq ${seq} or a later one before; ` +
        'a publisher must take a new "from" each time that it starts',
    );
  }

  #markOf({ from, tag }: EventMessage): Mark {
    if (from !== this.#sender || this.#senderMarks.size > SENDER_MARKS) this.#senderMarks.clear();
    this.#sender = from;
    let mark = this.#senderMarks.get(tag);
    if (!mark) {
      const key = `${from} ${tag}`;
      mark = this.#marks.get(key) ?? { seq: 0, directLink: undefined };
      this.#marks.set(key, mark);
      this.#senderMarks.set(tag, mark);
    }
    return mark;
  }
}

/** 32-bit FNV-1a of the tag and the payload. */
function digestOf({ tag, data, devalue, custom }: EventMessage): number {
  const text = JSON.stringify([tag, data, devalue, custom]);
  let digest = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) {
    digest = Math.imul(digest ^ text.charCodeAt(at), 0x01000193);
  }
  return digest;
}
