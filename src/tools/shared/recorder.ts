import type { Apollo } from '../../core/index.js';
import type { CarriedEvent } from '../../core/internal.js';
import { follow, type Failure } from './follow.js';

/** One thing that happened on a bus. */
export type Entry = { readonly event: CarriedEvent } &
  /** An event or a request was sent here, or an event came in over a bridge. */
  (
    | { readonly kind: 'sent' }
    | { readonly kind: 'called'; readonly receiver: string }
    | { readonly kind: 'ended'; readonly receiver: string; readonly failure: Failure }
    | { readonly kind: 'dead' }
  );

/** Tells of all that happens on a bus, until the result is called. It keeps nothing. */
export function record(bus: Apollo, onEntry: (entry: Entry) => void): () => void {
  const hooks = bus.use({
    send(event, next) {
      onEntry({ kind: 'sent', event: event as CarriedEvent });
      return next();
    },
    receive(event, { name }, next) {
      const call = { event: event as CarriedEvent, receiver: name };
      onEntry({ kind: 'called', ...call });
      return follow(next, (failure) => onEntry({ kind: 'ended', ...call, failure }));
    },
  });
  const watchers = bus.events.subscribe((event) => {
    // It has passed no send hook.
    if (event.remote) onEntry({ kind: 'sent', event: event as CarriedEvent });
  });
  watchers.add(
    bus.deadEvents.subscribe((event) => onEntry({ kind: 'dead', event: event as CarriedEvent })),
  );
  return () => {
    hooks.unbind();
    watchers.unsubscribe();
  };
}
