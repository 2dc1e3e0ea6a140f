import type { Subject } from 'rxjs';
import { currentContext } from '../delivery/async-context.js';
import { eventOf, release, type Envelope } from '../delivery/envelope.js';
import { handOver } from '../delivery/inbox.js';
import type { Receiver, ReceiverHost } from '../delivery/receiver.js';
import { screen, warnOfRefusal } from '../delivery/screen.js';
import { runInOrder } from '../delivery/turns.js';
import type { BusEvent } from '../event.js';

export interface Delivering extends ReceiverHost {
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
  firstToRefuse?: Receiver,
): void {
  const { completion, original } = envelope;
  for (let at = from; at < receivers.length && !envelope.isStopped; at++) {
    const receiver = receivers[at]!;
    if (receiver.order > envelope.order && !envelope.isEarly) continue;
    if (receiver.isClosed) {
      // One that has left since the send might have taken it, so a warning could be wrong.
      if (receiver.closedAt > envelope.order && receiver.handler.isTyped) envelope.typedTakers++;
      continue;
    }
    const isLink = receiver.handler.kind === 'link';
    // A serial event waits for the call before. Links number events, so they all see one at once.
    if (completion?.rejection === 'serial' && envelope.holds > 1 && !isLink) {
      return deliverLater(bus, envelope, receivers, at, isAccepted, firstToRefuse);
    }

    const verdict = screen(receiver, envelope);
    if (verdict === 'refused') firstToRefuse ??= receiver;
    if (verdict === 'refused' || verdict === 'skipped') continue;
    isAccepted = true;
    if (!isLink && envelope.outcome === 'unheard') envelope.outcome = 'handled';
    if (receiver.handler.isTyped) (original ?? envelope).typedTakers++;
    if (verdict === 'accepted') handOver(receiver, envelope);
  }

  const isTaken = (original ?? envelope).typedTakers > 0 || envelope.isStopped;
  if (firstToRefuse && !isTaken) warnOfRefusal(firstToRefuse, envelope);
  if (!isAccepted && !original && bus.deadEvents.observed) bus.deadEvents.next(eventOf(envelope));
  release(envelope);
}

/** Apart from `deliver`, whose every variable a closure would move to the heap. */
function deliverLater(...rest: Parameters<typeof deliver>): void {
  const [bus, envelope] = rest;
  const context = currentContext();
  envelope.proceed = () => context.runInAsyncScope(() => runInOrder(bus, () => deliver(...rest)));
}
