import { quoteTag, type BusEvent, type Tag } from '../event.js';
import type { AsyncContext } from './async-context.js';

/** Which failures reject the sender's promise. `'serial'` is `'first'`, and stops the event too. */
export type Rejection = 'all' | 'first' | 'serial';

/**
 * What became of an event: `'unheard'` until a receiver other than a link accepts it, and
 * `'dropped'` if a receiver left, or the bus was reset, while it waited.
 */
export type Outcome = 'unheard' | 'handled' | 'dropped';

/** The promise of a sender that awaits its event. */
export interface Completion {
  readonly rejection: Rejection;
  readonly failures: unknown[];
  readonly resolve: (value?: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** What handlers see of an event, with the two members that only bridges read. */
export interface CarriedEvent extends BusEvent {
  readonly origin: object | undefined;
  readonly awaited: boolean;
}

/** One event on its way to its receivers. */
export interface Envelope {
  readonly tag: Tag;
  readonly data: unknown;
  readonly sticky: boolean;
  /** A bridge's note of where the event came from. */
  readonly origin: object | undefined;
  /** Its place among subscriptions and sticky values. Receivers with a later one do not get it. */
  order: number;
  /** Unless it was sent while the bus held events back for them. */
  isEarly: boolean;
  /** The delivery itself is one hold. Each waiting call and each handler's promise is another. */
  holds: number;
  /** How many receivers it waits for. */
  waiting: number;
  /** How many receivers with a filter have accepted it. */
  typedTakers: number;
  /** Whether an inline handler has it now, and so may stop it. */
  isInline: boolean;
  isStopped: boolean;
  /** Reliable only for an event from a bridge, as the shortcut does not set it. */
  outcome: Outcome;
  completion: Completion | undefined;
  /** How a serial delivery goes on, once the receiver that it waits for has finished. */
  proceed: (() => void) | undefined;
  /** The sender's context, noted when the event first has to wait. */
  context: AsyncContext | undefined;
  /** For a replay, the stored event that it repeats. */
  original: Envelope | undefined;
  /** Made when the first handler looks, since most never do. */
  cachedEvent: CarriedEvent | undefined;
}

export function createEnvelope(
  tag: Tag,
  data?: unknown,
  sticky = false,
  origin?: object,
): Envelope {
  return {
    tag,
    data,
    sticky,
    origin,
    order: 0,
    isEarly: false,
    holds: 1,
    waiting: 0,
    typedTakers: 0,
    isInline: false,
    isStopped: false,
    outcome: 'unheard',
    completion: undefined,
    proceed: undefined,
    context: undefined,
    original: undefined,
    cachedEvent: undefined,
  };
}

export function eventOf(envelope: Envelope): CarriedEvent {
  const { tag, data, sticky, origin } = envelope;
  return (envelope.cachedEvent ??= {
    tag,
    data,
    sticky,
    origin,
    remote: origin !== undefined,
    awaited: envelope.completion !== undefined,
    stopPropagation() {
      if (!envelope.isInline) {
        throw new Error(`apollo-rxbus: stopPropagation() of ${quoteTag(tag)} must be inline`);
      }
      envelope.isStopped = true;
    },
  });
}

/** A promise that settles when the last hold on an event ends. */
export function completionOf(envelope: Envelope, rejection: Rejection): Promise<unknown> {
  return new Promise((resolve, reject) => {
    envelope.completion = { rejection, failures: [], resolve, reject };
  });
}

export function release(envelope: Envelope): void {
  const { completion, proceed } = envelope;
  envelope.holds--;
  if (envelope.holds === 1 && proceed) {
    envelope.proceed = undefined;
    proceed();
  } else if (envelope.holds === 0 && completion) {
    const { rejection, failures, resolve, reject } = completion;
    if (failures.length === 0) resolve();
    else if (rejection !== 'all') reject(failures[0]);
    else reject(new AggregateError(failures, `apollo-rxbus: ${quoteTag(envelope.tag)} failed`));
  }
}
