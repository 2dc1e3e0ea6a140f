import type { Apollo, BusWarning } from '../../core/index.js';
import {
  isThenable,
  type CarriedEvent,
  type Observer,
  type Receiver,
  type Verdict,
} from '../../core/internal.js';
import type { Failure } from './follow.js';

/** One thing that happened to an event. */
export type Entry = { readonly event: CarriedEvent } &
  /** An event or a request was sent here, or an event came in over a bridge. */
  (
    | { readonly kind: 'sent' }
    | { readonly kind: 'screened'; readonly receiver: Receiver; readonly verdict: Verdict }
    | { readonly kind: 'called'; readonly receiver: string }
    | {
        readonly kind: 'ended';
        readonly receiver: string;
        readonly failure: Failure;
        readonly milliseconds: number;
      }
    /** `onError` was told. */
    | { readonly kind: 'reported'; readonly receiver: string; readonly error: unknown }
    | { readonly kind: 'dead' }
  );

export interface Listener {
  readonly onEntry: (entry: Entry) => void;
  readonly onWarning?: (warning: BusWarning) => void;
  /** Runs each call of a handler. */
  readonly around?: (event: CarriedEvent, receiver: string, call: () => unknown) => unknown;
}

/**
 * Tells of all that happens on a bus, until the result is called. It keeps nothing. It does not
 * watch `events`, for a bridge would take that as a wish for every event.
 */
export function record(bus: Apollo, { onEntry, onWarning, around }: Listener): () => void {
  const arrived = new WeakSet<CarriedEvent>();
  const tell = (entry: Entry): void => {
    const { event, kind } = entry;
    // It has passed no send hook.
    if (event.remote && !event.isReplay && kind !== 'reported' && !arrived.has(event)) {
      arrived.add(event);
      onEntry({ kind: 'sent', event });
    }
    onEntry(entry);
  };
  const observer: Observer = {
    send(event, next) {
      onEntry({ kind: 'sent', event: event as CarriedEvent });
      return next();
    },
    receive(given, { name: receiver }, next) {
      const event = given as CarriedEvent;
      const start = performance.now();
      tell({ kind: 'called', event, receiver });
      return watchEnd(around ? () => around(event, receiver, next) : next, (failure) =>
        tell({ kind: 'ended', event, receiver, failure, milliseconds: performance.now() - start }),
      );
    },
    screened: (event, receiver, verdict) => tell({ kind: 'screened', event, receiver, verdict }),
    reported: (event, receiver, error) => tell({ kind: 'reported', event, receiver, error }),
    warned: onWarning,
  };
  const binder = bus.use(observer);
  binder.add(
    bus.deadEvents.subscribe((event) => tell({ kind: 'dead', event: event as CarriedEvent })),
  );
  return () => binder.unbind();
}

/** Hands the bus the handler's own promise, so that nothing ends later for being watched. */
function watchEnd(call: () => unknown, onEnd: (failure: Failure) => void): unknown {
  let result: unknown;
  try {
    result = call();
  } catch (error) {
    onEnd({ error });
    throw error;
  }
  if (!isThenable(result)) {
    onEnd(undefined);
    return result;
  }
  const promise = Promise.resolve(result);
  promise.then(
    () => onEnd(undefined),
    (error: unknown) => onEnd({ error }),
  );
  return promise;
}
