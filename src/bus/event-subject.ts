import { Subject } from 'rxjs';
import { Envelope, release } from '../delivery/envelope.js';
import type { Lanes } from '../delivery/lanes.js';
import { admit, type Limit } from '../delivery/limits.js';
import type { Receiver } from '../delivery/receiver.js';
import { DEFAULT_SETTINGS } from '../delivery/settings.js';
import { endTurn, runInOrder, type Turns } from '../delivery/turns.js';
import type { BusEvent, Tag } from '../event.js';
import { deliver, type Delivering } from './deliver.js';
import { NOBODY, routeOf, type Route, type Routes } from './routes.js';
import { callPlainly } from './shortcut.js';
import type { StickyChange, StickyValues } from './sticky-values.js';
import { TagIndex } from './tag-index.js';

/**
 * The heart of a bus. Its RxJS observers watch every event, and its receivers are found by tag.
 * Unlike a plain `Subject`'s, its `next` makes a nested send wait its turn, keeps one receiver's
 * failure from the others, and keeps order across schedulers.
 *
 * Most of its fields are described by the module that works on them.
 */
export class EventSubject extends Subject<Envelope> implements Delivering, Routes, StickyValues {
  /** The last place given out, to a receiver or a sticky value. */
  order = 0;
  /** Events from before this place were sent before a reset. */
  resetOrder = 0;
  settings = DEFAULT_SETTINGS;

  busy = false;
  holds = 0;
  nestedSends = 0;
  nextTurns: Turns['nextTurns'] = [];

  readonly index = new TagIndex<Route>();
  readonly mergedRoutes = new Map<Tag, Route>();
  patternVersion = 0;
  cacheMisses = 0;
  lastTag: Tag = '';
  lastRoute = NOBODY;

  readonly openLanes: Lanes['openLanes'] = new Map();
  pendingEvents = 0;
  readonly pendingLimit: Limit = { name: 'maxPending', lastTags: new Set() };
  readonly nestedLimit: Limit = { name: 'maxNestedSends', lastTags: new Set() };
  openCalls = 0;
  readonly openCallsByName = new Map<string, number>();
  readonly drains = new Set<() => void>();
  readonly warned = new WeakMap<object, Set<string>>();

  readonly stickyValues = new Map<Tag, Envelope>();
  readonly stickyChanges = new Subject<StickyChange>();
  readonly deadEvents = new Subject<BusEvent>();

  /** Takes the shortcut if the event needs only plain calls, and `next` if not. */
  send(tag: Tag, data: unknown, sticky: boolean): void {
    const isWatched = this.observed || (sticky && this.stickyChanges.observed);
    if (!this.busy && !isWatched && !this.settings.schedulers.main) {
      const route = routeOf(this, tag);
      if (route.notPlainCount === 0 && (route !== NOBODY || !this.deadEvents.observed)) {
        const stored = sticky ? this.store(new Envelope(tag, data, true)) : undefined;
        return callPlainly(this, route.receivers, tag, data, stored);
      }
    }
    this.next(new Envelope(tag, data, sticky));
  }

  /** Hands an event, in its turn, to the receivers that have subscribed by now. */
  override next(envelope: Envelope): void {
    if (this.busy && !admit(this, envelope, this.nestedLimit, this.nestedSends++)) {
      return release(envelope);
    }
    if (envelope.sticky) this.store(envelope);
    else envelope.order = this.order;

    if (this.busy) {
      envelope.isEarly = this.holds > 0;
      return runInOrder(this, () => {
        if (!this.announce(envelope)) return;
        const { receivers } = routeOf(this, envelope.tag);
        deliver(this, envelope, envelope.isEarly ? withLatecomers(envelope, receivers) : receivers);
      });
    }
    // Spelt out, as `runNow` would take two of the ten frames that an error's stack shows.
    this.busy = true;
    try {
      if (this.announce(envelope)) deliver(this, envelope, routeOf(this, envelope.tag).receivers);
    } finally {
      endTurn(this);
    }
  }

  removeSticky(tag: Tag): void {
    if (!this.stickyValues.delete(tag)) return;
    runInOrder(this, () => this.stickyChanges.next({ tag, data: undefined, removed: true }));
  }

  private store(envelope: Envelope): Envelope {
    envelope.order = ++this.order;
    this.stickyValues.set(envelope.tag, envelope);
    return envelope;
  }

  /** Tells the watchers of an event whose turn has come. Returns whether it is still wanted. */
  private announce(envelope: Envelope): boolean {
    const { tag, data, sticky } = envelope;
    if (sticky) this.stickyChanges.next({ tag, data, removed: false });
    if (envelope.order < this.resetOrder) {
      envelope.outcome = 'dropped';
      release(envelope);
      return false;
    }
    if (this.observed) super.next(envelope);
    return true;
  }
}

/** A held event also goes to those who came meanwhile, unless they have had it as a replay. */
function withLatecomers(envelope: Envelope, receivers: Receiver[]): Receiver[] {
  const hadReplay = ({ order, handler }: Receiver): boolean =>
    envelope.sticky && order > envelope.order && handler.options.type !== 'normal';
  return receivers.filter((receiver) => !hadReplay(receiver));
}
