import { quoteTag, type Tag } from '../event.js';
import type { Envelope } from './envelope.js';
import { fail, type Reporting } from './report.js';

/** How many of the last events before a limit lend their tags to its error. */
const TAGS_TO_NAME = 20;

export interface Limit {
  readonly name: 'maxNestedSends' | 'maxPending';
  readonly lastTags: Set<Tag>;
  isReported?: boolean;
}

/** Whether there is room for one more event after `used`. If not, reports that once. */
export function admit(bus: Reporting, envelope: Envelope, limit: Limit, used: number): boolean {
  const { name, lastTags } = limit;
  const max = bus.settings[name];
  // An overflow is over at half the limit; else a full queue would report at every event.
  if (used < max / 2 && lastTags.size > 0) {
    lastTags.clear();
    limit.isReported = false;
  }
  if (used > max - TAGS_TO_NAME && lastTags.size < TAGS_TO_NAME) lastTags.add(envelope.tag);
  // A sender that awaits its event always learns that it was refused.
  if (used >= max && (envelope.completion || !limit.isReported)) {
    if (!envelope.completion) limit.isReported = true;
    const tags = [...lastTags].map(quoteTag).join(', ');
    fail(
      bus,
      envelope,
      'send',
      new RangeError(`apollo-rxbus: ${name} (${max}) reached by ${tags}`),
    );
  }
  return used < max;
}
