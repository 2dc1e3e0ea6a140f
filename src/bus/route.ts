import type { Receiver } from '../delivery/receiver.js';

/**
 * The receivers of one tag. Its array is only ever appended to or replaced, so a delivery that
 * is under way can go on with the array that it has. Closed receivers stay until a sweep.
 */
export class Route {
  receivers: Receiver[] = [];
  /** Whether the receivers are in delivery order, with each method once. */
  isOrdered = true;
  /** How many open receivers need more than a plain call. */
  notPlain = 0;
  #closed = 0;

  get isEmpty(): boolean {
    return this.receivers.length === 0;
  }

  add(receiver: Receiver): void {
    const last = this.receivers.at(-1);
    if (last && (last.order === receiver.order || compare(last, receiver) > 0)) {
      this.isOrdered = false;
    }
    if (!receiver.isPlain) this.notPlain++;
    // Many tags have one receiver, and pushing on an empty array would reserve seventeen places.
    if (last) this.receivers.push(receiver);
    else this.receivers = [receiver];
  }

  noteClosed(receiver: Receiver): void {
    if (!receiver.isPlain) this.notPlain--;
    // Sweeping once half have left keeps the cost for each constant.
    if (++this.#closed > this.receivers.length / 2) {
      this.receivers = this.receivers.filter(isOpen);
      this.#closed = 0;
    }
  }
}

/** Higher priority first, then the order of subscribing; each method once. */
export function inDeliveryOrder(receivers: Receiver[]): Route {
  const route = new Route();
  const seen = new Set<number>();
  for (const receiver of receivers.filter(isOpen).sort(compare)) {
    if (!seen.has(receiver.order)) route.add(receiver);
    seen.add(receiver.order);
  }
  return route;
}

function isOpen(receiver: Receiver): boolean {
  return !receiver.isClosed;
}

function compare(a: Receiver, b: Receiver): number {
  return b.handler.options.priority - a.handler.options.priority || a.order - b.order;
}
