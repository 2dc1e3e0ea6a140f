import { createEnvelope, type Envelope } from '../delivery/envelope.js';
import type { Receiver } from '../delivery/receiver.js';
import { runNow } from '../delivery/turns.js';
import { deliver, type Delivering } from './deliver.js';
import { inDeliveryOrder } from './route.js';
import type { Routes } from './routes.js';
import { storedUnder, type StickyValues } from './sticky-values.js';
import { isExact } from './tag-index.js';

type Bus = Delivering & Routes & StickyValues & { readonly order: number };

/** Gives new sticky receivers the stored values that they match, oldest first. */
export function replay(bus: Bus, receivers: Receiver[]): void {
  const { tags } = receivers[0]!.handler;
  const hasOneTag = receivers.length === 1 && tags.length === 1 && isExact(tags[0]!);
  runNow(bus, () => {
    if (!hasOneTag) return replayMatching(bus, receivers);
    const original = bus.stickyValues.get(tags[0]!);
    if (original) deliver(bus, copyOf(bus, original), receivers);
  });
}

function replayMatching(bus: Bus, receivers: Receiver[]): void {
  const { index } = bus;
  const tags = receivers.flatMap(({ handler }) => handler.tags);
  // Exact tags are looked up; only patterns and classes need a pass over all values.
  for (const original of storedUnder(bus, tags.every(isExact) ? new Set(tags) : undefined)) {
    const matches = index.match(original.tag);
    const takers = receivers.filter(({ handler }) =>
      handler.tags.some((tag) => matches.includes(index.get(tag)!)),
    );
    deliver(bus, copyOf(bus, original), inDeliveryOrder(takers));
  }
}

function copyOf(bus: Bus, original: Envelope): Envelope {
  const envelope = createEnvelope(original.tag, original.data, true, original.origin);
  envelope.order = bus.order;
  envelope.original = original;
  return envelope;
}
