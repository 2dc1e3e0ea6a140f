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
  /** Skips the receivers after this one. Throws anywhere but in an inline handler. */
  stopPropagation(): void;
}

export function quoteTag(tag: Tag): string {
  return `"${typeof tag === 'string' ? tag : tag.name}"`;
}
