import { onAbort } from '../support/abort.js';
import { IS_WORKERD } from '../support/runtime.js';
import type { Bus } from '../bus-state.js';
import { replay } from '../bus/replay.js';
import type { Handler } from '../delivery/handler.js';
import { dropAll } from '../delivery/inbox.js';
import type { Thread } from '../delivery/options.js';
import { createLink, createQueue, runFirst, type Job } from '../delivery/queue.js';
import { inboxOf, type Receiver } from '../delivery/receiver.js';
import { RequestScope } from '../delivery/request-scope.js';
import { SubscriptionHandle } from './subscription-handle.js';

/** Subscribes a function. */
export function subscribe(
  bus: Bus,
  handler: Handler,
  callback: object,
  binder = new SubscriptionHandle(bus),
): SubscriptionHandle {
  const receiver = addReceiver(bus, handler, callback, binder);
  if (needsStart(handler)) start(bus, [receiver], binder, handler.options.signal);
  return binder;
}

/** `target` is a callback, or the object whose method `handler` calls. */
export function addReceiver(
  bus: Bus,
  handler: Handler,
  target: object,
  binder: SubscriptionHandle,
  order = ++bus.order,
): Receiver {
  const receiver: Receiver = {
    bus,
    handler,
    target,
    isClosed: false,
    closedAt: 0,
    order,
    calls: 0,
    inbox: undefined,
    ownBinder: typeof target === 'function' ? binder : undefined,
    unsubscribe,
  };
  bus.routes.add(receiver);
  binder.add(receiver);
  if (bus.receiverChanges.observed) bus.receiverChanges.next();
  return receiver;
}

export function needsStart({ options }: Handler): boolean {
  return options.type !== 'normal' || options.subscribeOn !== 'immediate' || !!options.signal;
}

/** Starts receivers that are all in place, so that what a replay's handler sends reaches them. */
export function start(
  bus: Bus,
  receivers: Receiver[],
  binder: SubscriptionHandle,
  signal: AbortSignal | undefined,
): void {
  if (signal) binder.add(onAbort(signal, binder.unbind.bind(binder)));
  if (receivers.some(startsLate)) waitUntilStart(bus, receivers.filter(startsLate));
  const sticky = receivers.every(isSticky) ? receivers : receivers.filter(isSticky);
  if (sticky.length > 0) replay(bus, sticky);
}

const isSticky = ({ handler }: Receiver): boolean => handler.options.type !== 'normal';
const startsLate = (receiver: Receiver): boolean => startThreadOf(receiver) !== 'immediate';
const startThreadOf = ({ handler }: Receiver): Thread => handler.options.subscribeOn;

/** Receivers that start on one thread share a queue, to keep their events in order. */
function waitUntilStart(bus: Bus, receivers: Receiver[]): void {
  for (const thread of new Set(receivers.map(startThreadOf))) {
    const waiting = createQueue<Job>();
    const inboxes = receivers.filter((each) => startThreadOf(each) === thread).map(inboxOf);
    for (const inbox of inboxes) inbox.untilStart = waiting;
    const letGo = (): void => {
      endHold?.();
      for (const inbox of inboxes) inbox.untilStart = undefined;
      bus.turns.runWhile(() => runFirst(waiting));
    };
    // The events of other requests must not wait for a timer that has ended with this one.
    const endHold = IS_WORKERD ? RequestScope.current().hold(letGo) : undefined;
    bus.lanes.run(thread, createLink(letGo));
  }
}

function unsubscribe(this: Receiver & { bus: Bus }): void {
  const { bus } = this;
  // The end of a `take` lets Observables finish. A bound object's `unbind` may still follow.
  const isTakeOver = this.calls === this.handler.options.take && (this.ownBinder ?? !this.isClosed);
  if (this.inbox?.streams && !isTakeOver) for (const stop of this.inbox.streams) stop();
  if (this.isClosed) return;
  this.isClosed = true;
  this.closedAt = ++bus.order;
  this.target = undefined;
  bus.routes.remove(this);
  if (this.inbox) dropAll(this);
  this.ownBinder?.unbind();
  if (bus.receiverChanges.observed) bus.receiverChanges.next();
}
