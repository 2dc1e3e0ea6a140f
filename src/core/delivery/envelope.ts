import { quoteTag, type BusEvent, type Tag } from '../event.js';
import type { AsyncContext } from './async-context.js';
import type { EventHeaders } from './headers.js';

/**
 * How the sender waits. `'all'` and `'first'` say which failures reject its promise. `'serial'` is
 * `'first'`, and stops the event too.
 */
export type Awaiting = 'all' | 'first' | 'serial' | 'request';

/**
 * What became of an event: `'unheard'` until a receiver other than a link accepts it, and
 * `'dropped'` if a receiver left, or the bus was reset, while it waited.
 */
export type Outcome = 'unheard' | 'handled' | 'dropped';

/** The promise of a sender that awaits its event. */
export interface Completion {
  readonly failures: unknown[];
  /** For `collect`: each receiver's result, in delivery order. */
  readonly results: Map<object, unknown> | undefined;
  /** How a serial delivery goes on, once the receiver that it waits for has finished. */
  proceed: (() => void) | undefined;
  readonly resolve: (value?: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** What an event takes along to its replays, and through bridges and stores. */
export interface Carried {
  id?: string | undefined;
  headers?: EventHeaders | undefined;
  /** Only an event from a store has one. */
  attempt?: number | undefined;
}

interface Details extends Carried {
  transaction?: unknown;
}

/** One event on its way to its receivers. */
export interface Envelope {
  readonly tag: Tag;
  readonly data: unknown;
  readonly sticky: boolean;
  readonly awaiting: Awaiting | undefined;
  /** A bridge's note of where the event came from. */
  readonly origin: object | undefined;
  /** Made when first needed, since most events have none. */
  details: Details | undefined;
  /** Its place among subscriptions and sticky values. Receivers with a later one do not get it. */
  order: number;
  /** Whether those get it all the same, because the bus was paused to wait for them. */
  reachesLateSubscribers: boolean;
  /** One for the delivery, and one for each waiting call and open promise that the sender awaits. */
  refCount: number;
  /** How many receivers it waits for. */
  waiting: number;
  /** How many receivers with a filter have accepted it. */
  typedTakers: number;
  /** Whether an inline handler has it now, and so may stop it. */
  isInline: boolean;
  isStopped: boolean;
  /** Reliable only for an event from a bridge or a store, as the shortcut does not set it. */
  outcome: Outcome;
  completion: Completion | undefined;
  /** The sender's context, noted when the event first has to wait. */
  context: AsyncContext | undefined;
  /** For a replay, the stored event that it repeats. */
  original: Envelope | undefined;
  /** Made when the first handler looks, since most never do. */
  cachedEvent: BusEvent | undefined;
}

export function createEnvelope(
  tag: Tag,
  data?: unknown,
  sticky = false,
  awaiting?: Awaiting,
  origin?: object,
  details?: Details,
): Envelope {
  return {
    tag,
    data,
    sticky,
    awaiting,
    origin,
    details,
    order: 0,
    reachesLateSubscribers: false,
    refCount: 1,
    waiting: 0,
    typedTakers: 0,
    isInline: false,
    isStopped: false,
    outcome: 'unheard',
    completion: undefined,
    context: undefined,
    original: undefined,
    cachedEvent: undefined,
  };
}

export function detailsOf(envelope: Envelope): Details {
  return ((envelope.original ?? envelope).details ??= {});
}

/** A promise that settles when the last reference to an event is released. */
export function completionOf(envelope: Envelope, collects = false): Promise<unknown> {
  const results = collects ? new Map<object, unknown>() : undefined;
  return new Promise((resolve, reject) => {
    envelope.completion = { failures: [], results, proceed: undefined, resolve, reject };
  });
}

export function release(envelope: Envelope): void {
  const { completion } = envelope;
  envelope.refCount--;
  if (completion === undefined) return;
  const { failures, results, proceed, resolve, reject } = completion;
  if (envelope.refCount === 1 && proceed) {
    completion.proceed = undefined;
    proceed();
  } else if (envelope.refCount === 0) {
    if (failures.length === 0) resolve(results && [...results.values()]);
    else if (envelope.awaiting !== 'all') reject(failures[0]);
    else reject(new AggregateError(failures, `apollo-rxbus: ${quoteTag(envelope.tag)} failed`));
  }
}
