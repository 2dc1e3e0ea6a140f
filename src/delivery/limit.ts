import { quoteTag, type Tag } from '../event.js';
import type { Envelope } from './envelope.js';
import type { Reporter } from './reporter.js';
import type { Settings } from './settings.js';

/** How many of the last events before a limit lend their tags to its error. */
const TAGS_TO_NAME = 20;

type LimitName = 'maxNestedSends' | 'maxPending';

/** Refuses events past one of the bus's limits, and reports each overflow once. */
export class Limit {
  readonly #name: LimitName;
  readonly #settings: Settings;
  readonly #reporter: Reporter;
  readonly #lastTags = new Set<Tag>();
  #isReported = false;

  constructor(name: LimitName, settings: Settings, reporter: Reporter) {
    this.#name = name;
    this.#settings = settings;
    this.#reporter = reporter;
  }

  /** Whether there is room for one more event after `used`. */
  admits(envelope: Envelope, used: number): boolean {
    const max = this.#settings[this.#name];
    const lastTags = this.#lastTags;
    // An overflow is over at half the limit; else a full queue would report at every event.
    if (used < max / 2 && lastTags.size > 0) {
      lastTags.clear();
      this.#isReported = false;
    }
    if (used > max - TAGS_TO_NAME && lastTags.size < TAGS_TO_NAME) lastTags.add(envelope.tag);
    if (used < max) return true;

    // A sender that awaits its event always learns that it was refused.
    if (envelope.completion || !this.#isReported) {
      if (!envelope.completion) this.#isReported = true;
      const tags = [...lastTags].map(quoteTag).join(', ');
      const error = new RangeError(`apollo-rxbus: ${this.#name} (${max}) reached by ${tags}`);
      this.#reporter.fail(envelope, 'send', error);
    }
    return false;
  }
}
