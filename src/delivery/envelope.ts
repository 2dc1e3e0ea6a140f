import { quoteTag, type BusEvent, type Tag } from '../event.js';
import type { AsyncContext } from './async-context.js';
import type { Completion } from './completion.js';

/** A sticky value in the store. */
export interface StoredValue {
  readonly tag: Tag;
  readonly data: unknown;
  readonly origin: object | undefined;
  /** Its place among the stored values. */
  readonly order: number;
  /** Whether a receiver with a filter has taken it. */
  isTaken: boolean;
}

/** What handlers see of an event, with the two members that only bridges read. */
export interface CarriedEvent extends BusEvent {
  readonly origin: object | undefined;
  readonly awaited: boolean;
}

/** One event on its way to its receivers. */
export class Envelope {
  /** Set if the sender awaits the event. */
  completion: Completion | undefined;
  /** The sender's context, noted when the event first has to wait. */
  context: AsyncContext | undefined;
  /** For a sticky event, its entry in the store. */
  stored: StoredValue | undefined;
  isReplay = false;
  /** The `order` of the newest receiver when it was sent. Later ones do not get it. */
  order = Infinity;
  /** Whether it was sent while the bus held events back for receivers that were still to come. */
  isEarly = false;
  /** How many receivers it waits for. */
  waiting = 0;
  /** Whether an inline handler has it now, and so may stop it. */
  isInline = false;
  isStopped = false;
  isAccepted = false;
  /** Whether a receiver other than a link to another node has accepted it. */
  isHeard = false;
  /** How many receivers with a filter have accepted it. */
  typedTakers = 0;
  /** Whether a receiver left while the event waited for it. */
  isDropped = false;
  #event: CarriedEvent | undefined;

  constructor(
    readonly tag: Tag,
    readonly data?: unknown,
    readonly sticky = false,
    /** A bridge's note of where the event came from. */
    readonly origin?: object,
  ) {}

  /** Made when the first handler looks, since most never do. */
  get event(): CarriedEvent {
    const { tag, data, sticky, origin } = this;
    return (this.#event ??= {
      tag,
      data,
      sticky,
      origin,
      remote: origin !== undefined,
      awaited: this.completion !== undefined,
      stopPropagation: () => {
        if (!this.isInline) {
          throw new Error(`apollo-rxbus: stopPropagation() of ${quoteTag(tag)} must be inline`);
        }
        this.isStopped = true;
      },
    });
  }
}
