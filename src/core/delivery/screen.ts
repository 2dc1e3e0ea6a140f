import { quoteTag, type Tag } from '../event.js';
import type { Envelope } from './envelope.js';
import { namesakeOf, nearMissOf, passes } from './filter.js';
import { failReceiver, isFiltered, isFirstWarningTo, warnOnce, type Receiver } from './receiver.js';
import { warn } from './report.js';

/** `'refused'`: it named the tag and takes another kind of payload, so the sender may be wrong. */
export type Verdict = 'accepted' | 'failed' | 'skipped' | 'refused';

/** Tests the payload for one receiver, and deals with a near miss as `mismatch` says. */
export function screen(receiver: Receiver, envelope: Envelope): Verdict {
  const { bus, handler } = receiver;
  const { tag, data } = envelope;
  try {
    if (!isFiltered(receiver) || passes(handler, data)) return 'accepted';
    const mismatch = handler.options.mismatch ?? bus.settings.mismatch;
    if (mismatch === 'skip') return 'skipped';
    const namesake = namesakeOf(handler, data);
    if (namesake !== undefined) {
      const fault = `is of another class named ${namesake}. If two bundles have a copy each, bind in the one that sends`;
      warnOnce(receiver, tag, 'namesake', explain(handler.name, tag, fault, 'skip'));
      return 'skipped';
    }
    // A pattern, or a base class, is there to pick from what others send.
    if (!handler.tags.includes(tag)) return 'skipped';
    const nearMiss = nearMissOf(handler, data);
    if (nearMiss === undefined) return 'refused';
    if (mismatch === 'deliver') return 'accepted';
    const message = explain(handler.name, tag, nearMiss, 'deliver');
    if (mismatch === 'fail') throw new TypeError(message);
    warnOnce(receiver, tag, 'payload-mismatch', message);
  } catch (error) {
    failReceiver(receiver, envelope, error);
    return 'failed';
  }
  return 'skipped';
}

/** For an event that these receivers refused, and no receiver with a filter took. */
export function warnOfRefusal(refusers: Receiver[], { tag }: Envelope): void {
  const code = 'payload-refused';
  const unwarned = refusers.filter((receiver) => isFirstWarningTo(receiver, code));
  if (unwarned.length === 0) return;
  const names = unwarned.map(({ handler }) => handler.name);
  const message = explain(names.join(', '), tag, 'is of a type that no receiver takes', 'skip');
  warn(unwarned[0]!.bus, { code, message, tag, receiver: names[0]! });
}

function explain(names: string, tag: Tag, fault: string, mend: string): string {
  return `apollo-rxbus: ${names} did not get ${quoteTag(tag)}: the payload ${fault}. Change it or the parameter's type, or set mismatch: '${mend}'.`;
}
