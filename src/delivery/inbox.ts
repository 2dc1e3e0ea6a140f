import { quoteTag } from '../event.js';
import { countCall } from './activity.js';
import { currentContext } from './async-context.js';
import { call, follow } from './call.js';
import { release, type Envelope } from './envelope.js';
import { isInline, runOn } from './lanes.js';
import { admit } from './limits.js';
import type { Thread } from './options.js';
import { isEmpty, Job, leaveQueue, push, runFirst } from './queue.js';
import { warnOnce, type Inbox, type Receiver, type WaitingCall } from './receiver.js';
import { screen, warnOfRefusal } from './screen.js';
import { runNow, runWhile } from './turns.js';

// An accepted event waits for up to three things, in this order: the `subscribeOn` thread, the
// `observeOn` thread, and the end of the call before it.

const STALLED_AFTER_MS = 5000;

export function inboxOf(receiver: Receiver): Inbox {
  return (receiver.inbox ??= {
    count: 0,
    backlog: new Job(),
    isPaused: false,
    awaitedEvents: new Set(),
  });
}

/** Calls the handler with an event that it has accepted, now if it can and later if it must. */
export function handOver(receiver: Receiver, envelope: Envelope, isInlineCall = true): void {
  const { bus, handler, inbox } = receiver;
  const { observeOn, backpressure } = handler.options;
  if (isInlineCall && !(isInline(bus, observeOn) && (!inbox || isClear(inbox)))) {
    return wait(receiver, envelope);
  }
  const promise = call(receiver, envelope, isInlineCall);
  if (!promise) return;
  if (!backpressure) return follow(receiver, envelope, promise);
  setPaused(receiver, true);
  follow(receiver, envelope, promise, () => resume(receiver, observeOn));
}

export function setPaused(receiver: Receiver, isPaused: boolean): void {
  inboxOf(receiver).isPaused = isPaused;
  watchForStall(receiver);
}

/** Lets calls go on, starting with the backlog. */
export function resume(receiver: Receiver, thread: Thread): void {
  const inbox = inboxOf(receiver);
  setPaused(receiver, false);
  if (isEmpty(inbox.backlog)) return;
  const runOne = (): boolean => !inbox.isPaused && runFirst(inbox.backlog);
  runOn(receiver.bus, thread, new Job(() => runWhile(receiver.bus, runOne)));
}

function isClear({ held, isPaused, backlog }: Inbox): boolean {
  return !held && !isPaused && isEmpty(backlog);
}

function wait(receiver: Receiver, envelope: Envelope): void {
  const inbox = inboxOf(receiver);
  const { observeOn, backpressure } = receiver.handler.options;
  // Back pressure thins only live events, never a sticky replay.
  const policy = envelope.original ? undefined : backpressure;
  const callsAhead = inbox.count + (inbox.isPaused ? 1 : 0);
  if (policy === 'drop' && callsAhead > 0) return;
  if (policy === 'latest' && callsAhead > 1 && inbox.newest) stopWaiting(receiver, inbox.newest);
  if (!startWaiting(receiver, envelope)) return;

  const waiting: WaitingCall = Object.assign(new Job(), { envelope });
  if (policy) inbox.newest = waiting;

  const toThread = (): void => {
    waiting.run = () => runNow(receiver.bus, toBacklog);
    runOn(receiver.bus, observeOn, waiting);
  };
  const toBacklog = (): void => {
    waiting.run = () => callAfterWait(receiver, waiting);
    if (isClear(inbox) || receiver.isClosed) waiting.run();
    else push(inbox.backlog, waiting);
  };
  waiting.run = toThread;
  if (inbox.held) push(inbox.held, waiting);
  else toThread();
}

function callAfterWait(receiver: Receiver, waiting: WaitingCall): void {
  const { envelope } = waiting;
  envelope.context!.runInAsyncScope(() => {
    // The payload is tested again, because somebody may have changed it during the wait.
    const verdict = receiver.isClosed ? undefined : screen(receiver, envelope);
    if (verdict === undefined) envelope.outcome = 'dropped';
    if (verdict === 'accepted') handOver(receiver, envelope, false);
    if (verdict === 'refused' && --envelope.typedTakers <= 0) warnOfRefusal(receiver, envelope);
  });
  stopWaiting(receiver, waiting);
}

/** An event counts once however many receivers it waits for, and is refused only on entry. */
function startWaiting(receiver: Receiver, envelope: Envelope): boolean {
  const { bus } = receiver;
  if (envelope.waiting === 0) {
    if (!admit(bus, envelope, bus.pendingLimit, bus.pendingEvents)) return false;
    bus.pendingEvents++;
  }
  envelope.waiting++;
  envelope.holds++;
  envelope.context ??= currentContext();
  receiver.inbox!.count++;
  if (envelope.completion) receiver.inbox!.awaitedEvents.add(envelope);
  watchForStall(receiver);
  countCall(bus, receiver.handler.name, 1);
  return true;
}

function stopWaiting(receiver: Receiver, waiting: WaitingCall): void {
  const { bus } = receiver;
  const { envelope } = waiting;
  const inbox = receiver.inbox!;
  leaveQueue(waiting);
  if (--envelope.waiting === 0) {
    bus.pendingEvents--;
    // A sticky event stays, and must not keep its sender's stores alive.
    envelope.context = undefined;
  }
  if (inbox.newest === waiting) inbox.newest = undefined;
  inbox.count--;
  inbox.awaitedEvents.delete(envelope);
  watchForStall(receiver);
  countCall(bus, receiver.handler.name, -1);
  release(envelope);
}

/** A handler that awaits an event in its own backlog never ends, and nothing else would tell. */
function watchForStall(receiver: Receiver): void {
  const inbox = receiver.inbox!;
  if (!inbox.isPaused || inbox.awaitedEvents.size === 0) {
    clearTimeout(inbox.stallTimer);
    inbox.stallTimer = undefined;
  } else if (!inbox.stallTimer) {
    inbox.stallTimer = setTimeout(() => {
      const [{ tag }] = inbox.awaitedEvents as Iterable<Envelope> as [Envelope];
      const message = `apollo-rxbus: ${receiver.handler.name} has kept an awaited ${quoteTag(tag)} waiting for 5 s. If it awaits a tag that it receives, use send() there.`;
      warnOnce(receiver, tag, 'stalled', message);
    }, STALLED_AFTER_MS);
    inbox.stallTimer.unref?.();
  }
}
