import { Subject } from 'rxjs';
import { createEnvelope, release, type Envelope } from '../delivery/envelope.js';
import type { Lanes } from '../delivery/lanes.js';
import { admit, type Limit } from '../delivery/limits.js';
import { createQueue } from '../delivery/queue.js';
import type { Receiver } from '../delivery/receiver.js';
import { DEFAULT_SETTINGS } from '../delivery/settings.js';
import { endTurn, runInOrder, type Turns } from '../delivery/turns.js';
import type { BusEvent, Tag } from '../event.js';
import { deliver } from './deliver.js';
import { plainChainOf, type Route } from './route.js';
import { knownStartOf, NOBODY, routeOf, type Routes, type Start } from './routes.js';
import { callSteps, type Shortcut } from './shortcut.js';
import type { StickyChange, StickyValues } from './sticky-values.js';
import { TagIndex } from './tag-index.js';

/**
 * The heart of a bus. Its RxJS observers watch every event, and its receivers are found by tag.
 * Unlike a plain `Subject`'s, its `next` makes a nested send wait its turn, keeps one receiver's
 * failure from the others, and keeps order across schedulers.
 *
 * Most of its fields are described by the module that works on them.
 */
export class EventSubject extends Subject<Envelope> implements Shortcut, Routes, StickyValues {
  /** The last place given out: to a receiver's coming or going, a sticky value or a reset. */
  order = 0;
  /** Events from before this place were sent before a reset. */
  resetOrder = 0;
  settings = DEFAULT_SETTINGS;

  busy = false;
  holds = 0;
  nestedSends = 0;
  readonly nextTurns: Turns['nextTurns'] = [];

  readonly index = new TagIndex<Route>();
  readonly mergedRoutes = new Map<Tag, Route>();
  patternVersion = 0;
  cacheMisses = 0;
  knownStarts = Object.create(null) as Routes['knownStarts'];
  lastTag = '';
  lastStart: Start | undefined;

  isIntact = true;
  batch: Shortcut['batch'];

  readonly openLanes: Lanes['openLanes'] = new Map();
  pendingEvents = 0;
  readonly pendingLimit: Limit = { name: 'maxPending', lastTags: new Set() };
  readonly nestedLimit: Limit = { name: 'maxNestedSends', lastTags: new Set() };
  readonly openCalls = createQueue<string>();
  readonly drains = new Set<() => void>();
  readonly warned = new WeakMap<object, Set<string>>();

  readonly stickyValues = new Map<Tag, Envelope>();
  readonly stickyChanges = new Subject<StickyChange>();
  readonly deadEvents = new Subject<BusEvent>();

  /** Makes no envelope if the event needs only plain calls. */
  send(tag: Tag, data: unknown): void {
    const start = this.busy === false && this.startOf(tag);
    if (start === false) return this.next(createEnvelope(tag, data));
    this.busy = true;
    try {
      callSteps(this, start, tag, data, undefined);
    } finally {
      endTurn(this);
    }
  }

  /** Hands an event, in its turn, to the receivers that have subscribed by now. */
  override next(envelope: Envelope): void {
    if (this.busy && !admit(this, envelope, this.nestedLimit, this.nestedSends++)) {
      return release(envelope);
    }
    if (envelope.sticky) {
      envelope.order = ++this.order;
      this.stickyValues.set(envelope.tag, envelope);
    } else {
      envelope.order = this.order;
    }

    if (this.busy) {
      envelope.isEarly = this.holds > 0;
      // Bound, as a closure here would cost every event an allocation.
      return runInOrder(this, this.dispatch.bind(this, envelope));
    }
    // Spelt out, as `runNow` would take two of the ten frames that an error's stack shows.
    this.busy = true;
    try {
      this.dispatch(envelope);
    } finally {
      endTurn(this);
    }
  }

  removeSticky(tag: Tag): void {
    if (!this.stickyValues.delete(tag)) return;
    runInOrder(this, () => this.stickyChanges.next({ tag, data: undefined, removed: true }));
  }

  private startOf(tag: Tag): Start {
    const known = typeof tag === 'string' ? knownStartOf(this, tag) : undefined;
    return known === undefined ? this.learnStart(tag) : known;
  }

  private learnStart(tag: Tag): Start {
    if (this.observed || this.settings.schedulers.main) return false;
    const route = routeOf(this, tag);
    if (route === NOBODY && this.deadEvents.observed) return false;
    const chain = plainChainOf(route);
    const start = chain !== null && chain.first;
    if (typeof tag !== 'string') return start;
    // A pattern can match endless tags, so only those that a receiver has named are kept.
    if (this.index.has(tag)) this.knownStarts[tag] = start;
    // `startOf` has just made this tag the `lastTag`.
    this.lastTag = tag;
    return (this.lastStart = start);
  }

  /** Shows an event whose turn has come to the watchers, and then hands it to the receivers. */
  private dispatch(envelope: Envelope): void {
    const { tag, data, sticky, order } = envelope;
    if (sticky && this.stickyChanges.observed)
      this.stickyChanges.next({ tag, data, removed: false });
    if (order < this.resetOrder) {
      envelope.outcome = 'dropped';
      return release(envelope);
    }
    if (this.observed) super.next(envelope);

    // The shortcut cannot tell who has come or gone since the send, keep up the `outcome` that a
    // bridge asks for, or wait between calls.
    const isOrdinary =
      order === this.order && !envelope.origin && envelope.completion?.rejection !== 'serial';
    const start = isOrdinary && this.startOf(tag);
    if (start !== false) return callSteps(this, start, tag, data, envelope);
    const { receivers } = routeOf(this, tag);
    deliver(this, envelope, envelope.isEarly ? withLatecomers(envelope, receivers) : receivers);
  }
}

/** A held event also goes to those who came meanwhile, unless they have had it as a replay. */
function withLatecomers(envelope: Envelope, receivers: Receiver[]): Receiver[] {
  const hadReplay = ({ order, handler }: Receiver): boolean =>
    envelope.sticky && order > envelope.order && handler.options.type !== 'normal';
  return receivers.filter((receiver) => !hadReplay(receiver));
}
