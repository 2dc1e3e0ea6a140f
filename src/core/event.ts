import type { EventHeaders } from './delivery/headers.js';

/** A class whose instances are posted as events. */
export type EventClass<T extends object = object> = abstract new (...args: never) => T;

/** What receivers are indexed by. */
export type Tag = string | EventClass;

/** The second argument of a handler. */
export interface BusEvent<T = unknown> {
  /** The tag as it was sent, or the class of a posted event. */
  readonly tag: Tag;
  readonly data: T;
  readonly sticky: boolean;
  /** Whether the event came in over a bridge. */
  readonly remote: boolean;
  /** Unique text. It is the same for every receiver, replay and retry, on every node. */
  readonly id: string;
  /** Text by name, from the sender and the `send` hooks. It crosses bridges and stores. */
  readonly headers: EventHeaders;
  /** 1, or the number of a durable delivery. */
  readonly attempt: number;
  /** Skips the receivers after this one. Throws anywhere but in an inline handler. */
  stopPropagation(): void;
}

export function quoteTag(tag: Tag): string {
  return `"${typeof tag === 'string' ? tag : tag.name}"`;
}
