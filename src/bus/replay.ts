import { Envelope } from '../delivery/envelope.js';
import type { Receiver } from '../delivery/receiver.js';
import { runNow } from '../delivery/turns.js';
import { deliver, type Delivering } from './deliver.js';
import { inDeliveryOrder, type Routes } from './routes.js';
import { storedUnder, type StickyValues } from './sticky-values.js';
import { isExact } from './tag-index.js';

/** Gives new sticky receivers the stored values that they match, oldest first. */
export function replay(bus: Delivering & Routes & StickyValues, receivers: Receiver[]): void {
  const { index } = bus;
  const tags = receivers.flatMap(({ handler }) => handler.tags);
  // Exact tags are looked up; only patterns and classes need a pass over all values.
  const stored = storedUnder(bus, tags.every(isExact) ? new Set(tags) : undefined);
  runNow(bus, () => {
    for (const original of stored) {
      const matches = index.match(original.tag);
      const takers = receivers.filter(({ handler }) =>
        handler.tags.some((tag) => matches.includes(index.get(tag)!)),
      );
      const envelope = new Envelope(original.tag, original.data, true, original.origin);
      envelope.original = original;
      deliver(bus, envelope, inDeliveryOrder(takers));
    }
  });
}
