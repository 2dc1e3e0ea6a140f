import { quoteTag, type Tag } from '../event.js';
import type { Envelope } from './envelope.js';
import { fail, type Reporting } from './report.js';

/** How many of the last events before a limit lend their tags to its error. */
const TAGS_TO_NAME = 20;

export class Limit {
  readonly #name: 'maxNestedSends' | 'maxPending';
  readonly #lastTags = new Set<Tag>();
  #isReported = false;

  constructor(name: 'maxNestedSends' | 'maxPending') {
    this.#name = name;
  }

  /** Whether there is room for one more event after `used`. If not, reports that once. */
  admits(bus: Reporting, envelope: Envelope, used: number): boolean {
    const lastTags = this.#lastTags;
    const max = bus.settings[this.#name];
    // An overflow is over at half the limit; else a full queue would report at every event.
    if (used < max / 2 && lastTags.size > 0) {
      lastTags.clear();
      this.#isReported = false;
    }
    if (used > max - TAGS_TO_NAME && lastTags.size < TAGS_TO_NAME) lastTags.add(envelope.tag);
    // A sender that awaits its event always learns that it was refused.
    if (used >= max && (envelope.completion || !this.#isReported)) {
      if (!envelope.completion) this.#isReported = true;
      const tags = [...lastTags].map(quoteTag).join(', ');
      const error = new RangeError(`apollo-rxbus: ${this.#name} (${max}) reached by ${tags}`);
      fail(bus, envelope, 'send', error);
    }
    return used < max;
  }
}
