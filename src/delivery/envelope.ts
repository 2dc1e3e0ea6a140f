import { quoteTag, type BusEvent, type Tag } from '../event.js';
import type { AsyncContext } from './async-context.js';

/** Which failures reject the sender's promise. `'serial'` is `'first'`, and stops the event too. */
export type Rejection = 'all' | 'first' | 'serial';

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
export class Envelope {
  /** Its place among subscriptions and sticky values. Receivers with a later one do not get it. */
  order = Infinity;
  /** Unless it was sent while the bus held events back for them. */
  isEarly = false;
  /** The delivery itself is one hold. Each waiting call and each handler's promise is another. */
  holds = 1;
  /** How many receivers it waits for. */
  waiting = 0;
  /** How many receivers with a filter have accepted it. */
  typedTakers = 0;
  /** Whether an inline handler has it now, and so may stop it. */
  isInline = false;
  isStopped = false;
  /** `'unheard'` until a receiver other than a link accepts it; `'dropped'` if one left too soon. */
  outcome: 'unheard' | 'handled' | 'dropped' = 'unheard';
  completion: Completion | undefined;
  /** How a serial delivery goes on, once the receiver that it waits for has finished. */
  proceed: (() => void) | undefined;
  /** The sender's context, noted when the event first has to wait. */
  context: AsyncContext | undefined;
  /** For a replay, the stored event that it repeats. */
  original: Envelope | undefined;
  /** Made when the first handler looks, since most never do. */
  cachedEvent: CarriedEvent | undefined;

  constructor(
    readonly tag: Tag,
    readonly data?: unknown,
    readonly sticky = false,
    /** A bridge's note of where the event came from. */
    readonly origin?: object,
  ) {}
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
