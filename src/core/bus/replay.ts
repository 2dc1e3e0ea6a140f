import { createEnvelope, type Envelope } from '../delivery/envelope.js';
import type { Receiver } from '../delivery/receiver.js';
import { deliver } from './deliver.js';
import type { EventSubject } from './event-subject.js';
import { inDeliveryOrder } from './route.js';
import { isExact } from './tag-index.js';

/** Gives new sticky receivers the stored values that they match, oldest first. */
export function replay(bus: EventSubject, receivers: Receiver[]): void {
  const { tags } = receivers[0]!.handler;
  const hasOneTag = receivers.length === 1 && tags.length === 1 && isExact(tags[0]!);
  bus.turns.runNow(() => {
    if (!hasOneTag) return replayMatching(bus, receivers);
    const original = bus.sticky.get(tags[0]!);
    if (original) deliver(bus, copyOf(bus, original), receivers);
  });
}

function replayMatching(bus: EventSubject, receivers: Receiver[]): void {
  const { index } = bus.routes;
  const tags = receivers.flatMap(({ handler }) => handler.tags);
  for (const original of bus.sticky.candidatesFor(tags)) {
    const matches = index.match(original.tag);
    const takers = receivers.filter(({ handler }) =>
      handler.tags.some((tag) => matches.includes(index.get(tag)!)),
    );
    deliver(bus, copyOf(bus, original), inDeliveryOrder(takers));
  }
}

function copyOf(bus: EventSubject, original: Envelope): Envelope {
  const envelope = createEnvelope(original.tag, original.data, true, undefined, original.origin);
  envelope.order = bus.order;
  envelope.original = original;
  return envelope;
}
