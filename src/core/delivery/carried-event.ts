import { quoteTag, type BusEvent, type Tag } from '../event.js';
import { detailsOf, type Envelope } from './envelope.js';
import type { EventHeaders } from './headers.js';

/**
 * What handlers see of an event, with the members that only our other entry points read.
 * Users compare events with `toEqual`, which sees the fields. So a new member must be a getter.
 */
export class CarriedEvent implements BusEvent {
  // Declared only, as a field that starts out `undefined` is written twice.
  declare readonly tag: Tag;
  declare readonly data: unknown;
  declare readonly sticky: boolean;
  declare readonly origin: object | undefined;
  declare readonly remote: boolean;
  declare readonly awaited: boolean;
  declare readonly stopPropagation: () => void;
  readonly #envelope: Envelope;

  static {
    // Snapshots and `toStrictEqual` take it for a plain object. Vue makes no proxy of it, which
    // could not reach the #private field.
    Object.defineProperties(this.prototype, {
      constructor: { value: Object },
      __v_skip: { value: true },
    });
  }

  constructor(envelope: Envelope) {
    this.#envelope = envelope;
    this.tag = envelope.tag;
    this.data = envelope.data;
    this.sticky = envelope.sticky;
    this.origin = envelope.origin;
    this.remote = envelope.origin !== undefined;
    this.awaited = envelope.awaiting !== undefined;
    this.stopPropagation = () => {
      if (!envelope.isInline) {
        throw new Error(`apollo-rxbus: stopPropagation() of ${quoteTag(this.tag)} must be inline`);
      }
      envelope.isStopped = true;
    };
  }

  get id(): string {
    return (detailsOf(this.#envelope).id ??= createId());
  }

  get headers(): EventHeaders {
    return (detailsOf(this.#envelope).headers ??= {});
  }

  get attempt(): number {
    return this.#envelope.details?.attempt ?? 1;
  }

  get isStored(): boolean {
    return this.#envelope.details?.attempt !== undefined;
  }

  get isReplay(): boolean {
    return this.#envelope.original !== undefined;
  }

  get isStopped(): boolean {
    return this.#envelope.isStopped;
  }

  get isRequest(): boolean {
    return this.#envelope.awaiting === 'request';
  }

  get transaction(): unknown {
    return this.#envelope.details?.transaction;
  }
}

export function eventOf(envelope: Envelope): CarriedEvent {
  return (envelope.cachedEvent ??= new CarriedEvent(envelope)) as CarriedEvent;
}

/** A page without HTTPS has no `randomUUID`. */
function createId(): string {
  const random = (): string => Math.random().toString(36).slice(2);
  return globalThis.crypto?.randomUUID?.() ?? `${Date.now()}-${random()}-${random()}`;
}
