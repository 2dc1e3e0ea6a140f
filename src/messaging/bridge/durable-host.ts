import type { Observable } from 'rxjs';
import type { Tag } from '../../core/internal.js';

/** What became of a message that its transport is to acknowledge. */
export type MessageOutcome =
  /** Also for a message that needs no handling, such as a repeat. */
  | { readonly kind: 'handled' }
  /** The link's `tags` do not let it in. */
  | { readonly kind: 'not-allowed' }
  | { readonly kind: 'no-receiver' }
  /** Only receivers of `**` had it, and they have finished. */
  | { readonly kind: 'overheard' }
  /** Its receiver was unbound, or the link closed, before it was handled. */
  | { readonly kind: 'interrupted' }
  | { readonly kind: 'failed'; readonly error: AggregateError }
  /** It is an event for this node, but cannot be read or fails its schema. */
  | { readonly kind: 'invalid'; readonly error: unknown };

/**
 * `own` was sent under this node's durable name, and not handled there, so it is no echo.
 * `parked` is delivered on the user's demand, so it is neither an echo nor a repeat.
 */
export type Source = 'other' | 'own' | 'parked';

/** Comes with a message that its transport is to acknowledge. */
export interface Receipt {
  readonly source: Source;
  /** The first call counts. */
  settle(outcome: MessageOutcome | Promise<MessageOutcome>): void;
}

export type WarningCode =
  'no-receiver' | 'ack-wait-exceeded' | 'events-lost' | 'unsafe-store' | 'crash-suspected';

/** What a transport that stores events needs of its link. Tags are as messages write them. */
export interface DurableHost {
  deliver(text: string, source: Source): Promise<MessageOutcome>;
  /** An event's tag and payload, as far as they can be read. */
  decode(text: string): { tag: Tag; data: unknown };
  /** Whether the link lets the tag in, and another link or a receiver that is not of `**` would get it. */
  hasReceiver(tag: string): boolean;
  /** Whether the bus has a receiver of `**`. */
  hasCatchAll(): boolean;
  /** The tags and patterns of the other receivers, and of the other links. */
  receiverPatterns(): string[];
  /** Emits when those may have changed, and when the link starts to close. */
  readonly changes: Observable<unknown>;
  /** Whether `bus.events` has a subscriber. */
  isWatched(): boolean;
  /** Whether the link has stopped reading. It may still send. */
  isClosing(): boolean;
  /** Whether the app is not ready for stored events yet. A link from an older copy cannot say. */
  isAwaitingStart?(): boolean;
  /** Shows the status `disconnected`, though messages can still be sent. */
  setStalled(stalled: boolean): void;
  /** Tells the bus's `onWarning`. */
  warn(code: WarningCode, message: string, tag: string): void;
}
