import { Subject } from 'rxjs';
import { Activity } from '../delivery/activity.js';
import { createEnvelope, release, type Envelope } from '../delivery/envelope.js';
import { Hooks } from '../delivery/hooks.js';
import { Lanes } from '../delivery/lanes.js';
import { Limit } from '../delivery/limits.js';
import type { Receiver } from '../delivery/receiver.js';
import { DEFAULT_SETTINGS } from '../delivery/settings.js';
import { Turns } from '../delivery/turns.js';
import type { BusEvent, Tag } from '../event.js';
import { deliver, type Delivering } from './deliver.js';
import { NOBODY, Routes, type Start } from './routes.js';
import { publish } from './sending.js';
import { callSteps } from './shortcut.js';
import { changeOf, StickyValues } from './sticky-values.js';

/** In place of a `Start`, for a tag that may not take the shortcut. */
const GENERAL_PATH = false;

/**
 * The heart of a bus. Its RxJS observers watch every event, and its receivers are found by tag.
 * Unlike a plain `Subject`'s, its `next` makes a nested send wait its turn, keeps one receiver's
 * failure from the others, and keeps order across schedulers.
 *
 * An error's stack shows ten frames, and the sender is to be among them. So on the way to a handler
 * some code is spelt out that could be a function.
 */
export class EventSubject extends Subject<Envelope> implements Delivering {
  /** The last place given out: to a receiver's coming or going, a sticky value or a reset. */
  order = 0;
  settings = DEFAULT_SETTINGS;
  readonly turns = new Turns();
  readonly routes = new Routes(this.turns);
  readonly sticky = new StickyValues(this.turns);
  readonly lanes: Lanes = new Lanes(this);
  readonly hooks = new Hooks();
  readonly activity = new Activity();
  readonly pending = { count: 0, limit: new Limit('maxPending') };
  readonly stores: Delivering['stores'] = new Set();
  readonly deadEvents = new Subject<BusEvent>();

  readonly #nestedLimit = new Limit('maxNestedSends');
  /** Events from before this place were sent before a reset. */
  #resetOrder = 0;

  /** Sends with no options. Makes no envelope if the event needs only plain calls. */
  send(tag: Tag, data: unknown): void {
    const { turns } = this;
    const start = turns.isBusy === false ? this.#startOf(tag) : GENERAL_PATH;
    if (start === GENERAL_PATH) {
      const envelope = createEnvelope(tag, data);
      return this.hooks.senders.length > 0 ? publish(this, envelope) : this.next(envelope);
    }
    turns.isBusy = true;
    try {
      const rest = callSteps(this, start, tag, data, undefined);
      if (rest) deliver(this, rest.envelope, rest.receivers, rest.from, rest.isAccepted);
    } finally {
      turns.end();
    }
  }

  /** Hands an event, in its turn, to the receivers that have subscribed by now. */
  override next(envelope: Envelope): void {
    const { turns } = this;
    if (!this.admits(envelope)) return;
    if (envelope.sticky) {
      envelope.order = ++this.order;
      this.sticky.store(envelope);
    } else {
      envelope.order = this.order;
    }

    if (turns.isBusy) {
      envelope.reachesLateSubscribers = turns.isPaused;
      // Bound, as a closure here would cost every event an allocation.
      return turns.runInOrder(this.#dispatch.bind(this, envelope));
    }
    // Spelt out, as `runNow` would take two frames.
    turns.isBusy = true;
    try {
      this.#dispatch(envelope);
    } finally {
      turns.end();
    }
  }

  /** Counts a nested send. Past the limit, it fails and ends the event. */
  admits(envelope: Envelope): boolean {
    const { turns } = this;
    if (!turns.isBusy || this.#nestedLimit.admits(this, envelope, turns.nestedSends++)) return true;
    release(envelope);
    return false;
  }

  /** Makes the events that wait for their turn go nowhere. */
  dropWaiting(): void {
    this.#resetOrder = ++this.order;
  }

  #startOf(tag: Tag): Start | typeof GENERAL_PATH {
    const known = typeof tag === 'string' ? this.routes.knownStartOf(tag) : undefined;
    return known === undefined ? this.#learnStart(tag) : known;
  }

  #learnStart(tag: Tag): Start | typeof GENERAL_PATH {
    const { hooks, observed, settings } = this;
    if (hooks.senders.length > 0 || observed || settings.schedulers.main) return GENERAL_PATH;
    const route = this.routes.of(tag);
    if (route === NOBODY && this.deadEvents.observed) return GENERAL_PATH;
    return this.routes.learnStart(tag, route);
  }

  /** Shows an event whose turn has come to the watchers, and then hands it to the receivers. */
  #dispatch(envelope: Envelope): void {
    const { tag, data, sticky, order, origin, awaiting, completion } = envelope;
    if (sticky && this.sticky.changes.observed) this.sticky.changes.next(changeOf(envelope));
    if (order < this.#resetOrder) {
      envelope.outcome = 'dropped';
      return release(envelope);
    }
    if (this.observed) super.next(envelope);

    // The shortcut cannot tell who has come or gone since the send, keep up the `outcome` that a
    // bridge asks for, wait between calls, or keep results.
    const isOrdinary =
      order === this.order && !origin && awaiting !== 'serial' && !completion?.results;
    const start = isOrdinary ? this.#startOf(tag) : GENERAL_PATH;
    if (start !== GENERAL_PATH) {
      const rest = callSteps(this, start, tag, data, envelope);
      if (rest) deliver(this, envelope, rest.receivers, rest.from, rest.isAccepted);
      return;
    }
    const { receivers } = this.routes.of(tag);
    const isForLatecomers = envelope.reachesLateSubscribers && sticky;
    deliver(this, envelope, isForLatecomers ? withoutReplayed(envelope, receivers) : receivers);
  }
}

/** Sticky receivers that came while the bus was paused have had the event as a replay. */
function withoutReplayed(envelope: Envelope, receivers: Receiver[]): Receiver[] {
  return receivers.filter(
    ({ order, handler }) => order <= envelope.order || handler.options.type === 'normal',
  );
}
