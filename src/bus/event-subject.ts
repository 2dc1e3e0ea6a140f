import { Subject } from 'rxjs';
import { createEnvelope, release, type Envelope } from '../delivery/envelope.js';
import type { Lanes } from '../delivery/lanes.js';
import { admit, type Limit } from '../delivery/limits.js';
import { Job } from '../delivery/queue.js';
import type { Receiver } from '../delivery/receiver.js';
import { DEFAULT_SETTINGS } from '../delivery/settings.js';
import { endTurn, runInOrder, type Turns } from '../delivery/turns.js';
import type { BusEvent, EventClass, Tag } from '../event.js';
import { deliver, type Delivering } from './deliver.js';
import { knownStepsOf, NOBODY, routeOf, stepsOf, type Route, type Routes } from './routes.js';
import { callPlainly } from './shortcut.js';
import type { Step } from './steps.js';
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
  readonly nextTurns: Turns['nextTurns'] = [];

  readonly index = new TagIndex<Route>();
  readonly mergedRoutes = new Map<Tag, Route>();
  patternVersion = 0;
  cacheMisses = 0;
  knownSteps = Object.create(null) as Routes['knownSteps'];
  lastTag = '';
  lastSteps: Step[] | undefined;

  readonly openLanes: Lanes['openLanes'] = new Map();
  pendingEvents = 0;
  readonly pendingLimit: Limit = { name: 'maxPending', lastTags: new Set() };
  readonly nestedLimit: Limit = { name: 'maxNestedSends', lastTags: new Set() };
  readonly openCalls = new Job();
  readonly drains = new Set<() => void>();
  readonly warned = new WeakMap<object, Set<string>>();

  readonly stickyValues = new Map<Tag, Envelope>();
  readonly stickyChanges = new Subject<StickyChange>();
  readonly deadEvents = new Subject<BusEvent>();

  /** Takes the shortcut if the event needs only plain calls, and `next` if not. */
  send(tag: string, data: unknown): void {
    const known = this.busy === false ? knownStepsOf(this, tag) : undefined;
    const steps = known ?? this.learnSteps(tag);
    if (steps === undefined) this.next(createEnvelope(tag, data));
    else callPlainly(this, steps, tag, data, undefined);
  }

  post(tag: EventClass, data: unknown): void {
    const route = this.plainRouteOf(tag);
    if (route === undefined) this.next(createEnvelope(tag, data));
    else callPlainly(this, stepsOf(route), tag, data, undefined);
  }

  sendSticky(tag: Tag, data: unknown): void {
    const envelope = createEnvelope(tag, data, true);
    const route = this.stickyChanges.observed ? undefined : this.plainRouteOf(tag);
    if (route === undefined) return this.next(envelope);
    // Unless one of them refuses it, which starts the count afresh.
    envelope.typedTakers = route.typedCount;
    callPlainly(this, stepsOf(route), tag, data, this.store(envelope));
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

  /** The tag's route, if an event that is sent now needs only plain calls. */
  private plainRouteOf(tag: Tag): Route | undefined {
    if (this.busy === true || this.observed || this.settings.schedulers.main) return undefined;
    const route = routeOf(this, tag);
    const isWatchedDead = route === NOBODY && this.deadEvents.observed;
    return route.notPlainCount === 0 && !isWatchedDead ? route : undefined;
  }

  private learnSteps(tag: string): Step[] | undefined {
    const route = this.plainRouteOf(tag);
    if (route === undefined) return undefined;
    const steps = stepsOf(route);
    // A pattern can match endless tags, so only those that a receiver has named are kept.
    if (this.index.has(tag)) this.knownSteps[tag] = steps;
    return (this.lastSteps = steps);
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
