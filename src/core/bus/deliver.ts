import type { Subject } from 'rxjs';
import { currentContext } from '../delivery/async-context.js';
import { call, callDirectly, follow } from '../delivery/call.js';
import { eventOf } from '../delivery/carried-event.js';
import { release, type Envelope } from '../delivery/envelope.js';
import { afterCall, waitIfNeeded } from '../delivery/inbox.js';
import type { Observer } from '../delivery/observer.js';
import {
  failReceiver,
  isFiltered,
  type Receiver,
  type ReceiverHost,
} from '../delivery/receiver.js';
import { screen, warnOfRefusal, type Verdict } from '../delivery/screen.js';
import { quoteTag, type BusEvent } from '../event.js';

export interface Delivering extends ReceiverHost {
  readonly order: number;
  readonly deadEvents: Subject<BusEvent>;
}

/**
 * Offers an event to each receiver. A delivery that goes on from an earlier start says where, and
 * what it has found so far.
 */
export function deliver(
  bus: Delivering,
  envelope: Envelope,
  receivers: readonly Receiver[],
  from = 0,
  isAccepted = false,
  refusers?: Receiver[],
): void {
  const { completion, original, order } = envelope;
  const { hooks, settings } = bus;
  const mayCallDirectly = !settings.schedulers.main && !completion?.results;
  for (let at = from; at < receivers.length && !envelope.isStopped; at++) {
    const receiver = receivers[at]!;
    const { handler } = receiver;
    if (receiver.order > order && !envelope.reachesLateSubscribers) continue;
    if (receiver.isClosed) {
      // One that has left since the send might have taken it, so a warning could be wrong.
      if (receiver.closedAt > order && handler.isTyped) envelope.typedTakers++;
      continue;
    }
    const isLink = handler.kind === 'link';
    // A serial event waits for the call before. Links number events, so they all see one at once.
    if (envelope.refCount > 1 && envelope.awaiting === 'serial' && !isLink) {
      return deliverLater(bus, envelope, receivers, at, isAccepted, refusers);
    }

    const verdict = handler.accepts === undefined ? 'accepted' : screen(receiver, envelope);
    if (hooks.observers.length > 0) tellObservers(receiver, envelope, verdict);
    if (verdict === 'refused') (refusers ??= []).push(receiver);
    if (verdict === 'refused' || verdict === 'skipped') continue;
    isAccepted = true;
    if (!isLink && envelope.outcome === 'unheard') envelope.outcome = 'handled';
    if (handler.isTyped) (original ?? envelope).typedTakers++;
    if (verdict === 'failed') continue;

    if (handler.isDirect && mayCallDirectly && (!handler.accepts || isFiltered(receiver))) {
      callDirectly(receiver, envelope);
    } else if (handler.options.durable !== undefined) {
      handOverDurable(receiver, envelope);
    } else {
      if (!isLink && !handler.options.detached) completion?.results?.set(receiver, undefined);
      if (waitIfNeeded(receiver, envelope)) continue;
      afterCall(receiver, envelope, call(receiver, envelope, true));
    }
  }

  const isTaken = (original ?? envelope).typedTakers > 0 || envelope.isStopped;
  if (refusers && !isTaken) warnOfRefusal(refusers, envelope);
  if (!isAccepted && !original && bus.deadEvents.observed) bus.deadEvents.next(eventOf(envelope));
  release(envelope);
}

function tellObservers(receiver: Receiver, envelope: Envelope, verdict: Verdict): void {
  for (const observer of receiver.bus.hooks.observers as Observer[]) {
    observer.screened(eventOf(envelope), receiver, verdict);
  }
}

/** A durable handler is called only from its store, which also decides how many calls run at once. */
function handOverDurable(receiver: Receiver, envelope: Envelope): void {
  const { bus, handler } = receiver;
  const { tag } = envelope;
  if (eventOf(envelope).isStored) {
    const promise = call(receiver, envelope, false);
    if (promise) follow(receiver, envelope, promise);
  } else if (![...bus.stores].some((keeps) => keeps(tag))) {
    const message = `apollo-rxbus: ${handler.name} is durable, but no open store keeps ${quoteTag(tag)}; await durable() with that tag before sending`;
    failReceiver(receiver, envelope, new Error(message));
  }
}

/** A separate function, so that `deliver` allocates no closure. */
function deliverLater(...rest: Parameters<typeof deliver>): void {
  const [bus, envelope] = rest;
  const context = currentContext();
  envelope.completion!.proceed = () =>
    context.runInAsyncScope(() => bus.turns.runInOrder(() => deliver(...rest)));
}
