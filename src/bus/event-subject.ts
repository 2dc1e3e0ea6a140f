import { Subject } from 'rxjs';
import { currentContext } from '../delivery/async-context.js';
import { Completion, type Rejection } from '../delivery/completion.js';
import { Envelope, type StoredValue } from '../delivery/envelope.js';
import type { Receiver, ReceiverHost } from '../delivery/receiver.js';
import { Services } from '../delivery/services.js';
import type { BusEvent, Tag } from '../event.js';
import { inDeliveryOrder } from './route.js';
import { Routes } from './routes.js';
import { Shortcut } from './shortcut.js';
import { StickyValues } from './sticky-values.js';
import { isExact } from './tag-index.js';

/**
 * The heart of a bus. Its RxJS observers watch every event, and its receivers are found by tag.
 * Unlike a plain `Subject`'s, its `next` makes a nested send wait its turn, keeps one receiver's
 * failure from the others, and keeps order across schedulers.
 */
export class EventSubject extends Subject<Envelope> implements ReceiverHost {
  readonly services = new Services();
  readonly routes = new Routes();
  readonly sticky = new StickyValues(this.services.turns);
  readonly deadEvents = new Subject<BusEvent>();
  /** Tells that a receiver has come or gone. */
  readonly receiverChanges = new Subject<void>();
  /** The last place given out in the order of subscribing. */
  order = 0;
  /** Events from before this place were sent before a reset. */
  #resetOrder = 0;
  readonly #shortcut = new Shortcut(this);

  /** Takes the shortcut if the event needs only plain calls, and `next` if not. */
  send(tag: Tag, data: unknown, sticky: boolean): void {
    const { turns, settings } = this.services;
    const isWatched = this.observed || (sticky && this.sticky.changes.observed);
    if (!turns.busy && !isWatched && !settings.schedulers.main) {
      const route = this.routes.find(tag);
      if (route.notPlain === 0 && !(route.isEmpty && this.deadEvents.observed)) {
        const stored = sticky ? this.sticky.store(tag, data) : undefined;
        return this.#shortcut.call(route.receivers, tag, data, stored);
      }
    }
    this.next(new Envelope(tag, data, sticky));
  }

  sendAndWait(envelope: Envelope, rejection: Rejection): Promise<void> {
    const completion = new Completion(rejection, envelope.tag);
    envelope.completion = completion;
    this.next(envelope);
    return completion.promise as Promise<void>;
  }

  /** Hands an event, in its turn, to the receivers that have subscribed by now. */
  override next(envelope: Envelope): void {
    const { turns, nestedLimit } = this.services;
    if (turns.busy && !nestedLimit.admits(envelope, turns.nestedSends++)) {
      return envelope.completion?.release();
    }
    const { tag, data, sticky, origin } = envelope;
    if (sticky) envelope.stored = this.sticky.store(tag, data, origin);
    envelope.order = this.order;

    if (turns.busy) {
      envelope.isEarly = turns.holds > 0;
      return turns.runInOrder(() => this.#announce(envelope) && this.deliver(envelope));
    }
    // Spelt out, as `runNow` would take two of the ten frames that an error's stack shows.
    turns.busy = true;
    try {
      if (this.#announce(envelope)) this.deliver(envelope);
    } finally {
      turns.end();
    }
  }

  /** Offers an event to each receiver from the place `from` on. */
  deliver(
    envelope: Envelope,
    receivers = this.routes.find(envelope.tag).receivers,
    from = 0,
    firstToRefuse?: Receiver,
  ): void {
    const { completion, stored } = envelope;
    for (let at = from, end = receivers.length; at < end && !envelope.isStopped; at++) {
      const receiver = receivers[at]!;
      if (receiver.isClosed || cameTooLate(receiver, envelope)) continue;
      const { kind, isTyped } = receiver.handler;
      // Links number an event as they see it, so they all see it at once.
      if (completion?.rejection === 'serial' && completion.holds > 1 && kind !== 'link') {
        return this.#deliverLater(envelope, () =>
          this.deliver(envelope, receivers, at, firstToRefuse),
        );
      }

      const verdict = receiver.screen(envelope);
      if (verdict === 'refused') firstToRefuse ??= receiver;
      if (verdict !== 'accepted') continue;
      envelope.isAccepted = true;
      if (kind !== 'link') envelope.isHeard = true;
      if (isTyped) envelope.typedTakers++;
      if (receiver.isReady) receiver.call(envelope, true);
      else receiver.inbox.add(envelope);
    }

    if (stored && envelope.typedTakers > 0) stored.isTaken = true;
    const isTaken = envelope.typedTakers > 0 || stored?.isTaken || envelope.isStopped;
    if (!isTaken) firstToRefuse?.warnOfRefusal(envelope);
    if (!envelope.isAccepted && !envelope.isReplay && this.deadEvents.observed) {
      this.deadEvents.next(envelope.event);
    }
    completion?.release();
  }

  /** Gives new sticky receivers the stored values that they match, oldest first. */
  replay(receivers: Receiver[]): void {
    const { index } = this.routes;
    const tags = new Set(receivers.flatMap(({ handler }) => handler.tags));
    // Exact tags are looked up; only patterns and classes need a pass over all values.
    const values = this.sticky.list([...tags].every(isExact) ? tags : undefined);
    this.services.turns.runNow(() => {
      for (const stored of values) {
        const matches = index.match(stored.tag);
        const takers = receivers.filter(({ handler }) =>
          handler.tags.some((tag) => matches.includes(index.get(tag)!)),
        );
        const envelope = new Envelope(stored.tag, stored.data, true, stored.origin);
        envelope.stored = stored;
        envelope.isReplay = true;
        this.deliver(envelope, inDeliveryOrder(takers).receivers);
      }
    });
  }

  addReceiver(receiver: Receiver): void {
    this.routes.add(receiver);
    if (this.receiverChanges.observed) this.receiverChanges.next();
  }

  removeReceiver(receiver: Receiver): void {
    this.routes.remove(receiver);
    if (this.receiverChanges.observed) this.receiverChanges.next();
  }

  removeStored(value: StoredValue): void {
    if (this.sticky.get(value.tag) === value) this.sticky.remove(value.tag);
  }

  /** Drops the events that wait their turn. */
  dropWaitingSends(): void {
    this.#resetOrder = ++this.order;
  }

  /** Tells the watchers of an event whose turn has come. Returns whether it is still wanted. */
  #announce(envelope: Envelope): boolean {
    const { tag, data, sticky } = envelope;
    if (sticky) this.sticky.changes.next({ tag, data, removed: false });
    if (envelope.order < this.#resetOrder) {
      envelope.isDropped = true;
      envelope.completion?.release();
      return false;
    }
    if (this.observed) super.next(envelope);
    return true;
  }

  /** Goes on with a serial event when its open call has finished, in the sender's context. */
  #deliverLater(envelope: Envelope, deliverRest: () => void): void {
    const context = (envelope.context ??= currentContext());
    envelope.completion!.proceed = () =>
      context.runInAsyncScope(() => this.services.turns.runInOrder(deliverRest));
  }
}

function cameTooLate({ order, handler }: Receiver, envelope: Envelope): boolean {
  if (order <= envelope.order) return false;
  // An early event was held for such receivers, but a sticky one has had it as a replay.
  return !envelope.isEarly || (envelope.sticky && handler.options.type !== 'normal');
}
