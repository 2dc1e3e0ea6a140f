import { quoteTag } from '../event.js';
import type { Envelope } from './envelope.js';
import { nearMissOf, passes } from './filter.js';
import { failReceiver, isFiltered, warnOnce, type Receiver } from './receiver.js';

/** `'refused'`: it named the tag and takes another kind of payload, so the sender may be wrong. */
export type Verdict = 'accepted' | 'failed' | 'skipped' | 'refused';

/** Tests the payload for one receiver, and deals with a near miss as `mismatch` says. */
export function screen(receiver: Receiver, envelope: Envelope): Verdict {
  const { bus, handler } = receiver;
  const { tag, data } = envelope;
  try {
    if (!isFiltered(receiver) || passes(handler, data)) return 'accepted';
    const mismatch = handler.options.mismatch ?? bus.settings.mismatch;
    // A pattern, or a base class, is there to pick from what others send.
    if (mismatch === 'skip' || !handler.tags.includes(tag)) return 'skipped';
    const nearMiss = nearMissOf(handler, data);
    if (nearMiss === undefined) return 'refused';
    if (mismatch === 'deliver') return 'accepted';
    const message = explain(receiver, envelope, nearMiss, 'deliver');
    if (mismatch === 'fail') throw new TypeError(message);
    warnOnce(receiver, tag, 'payload-mismatch', message);
  } catch (error) {
    failReceiver(receiver, envelope, error);
    return 'failed';
  }
  return 'skipped';
}

/** For an event that `receiver` refused and no receiver with a filter took. */
export function warnOfRefusal(receiver: Receiver, envelope: Envelope): void {
  const message = explain(receiver, envelope, 'is of a type that no receiver takes', 'skip');
  warnOnce(receiver, envelope.tag, 'payload-refused', message);
}

function explain({ handler }: Receiver, { tag }: Envelope, fault: string, mend: string): string {
  return `apollo-rxbus: ${handler.name} did not get ${quoteTag(tag)}: the payload ${fault}. Change it or the parameter's type, or set mismatch: '${mend}'.`;
}
