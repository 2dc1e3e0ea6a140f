import { IS_WORKERD } from '../support/runtime.js';
import { currentContext } from './async-context.js';
import { call, follow } from './call.js';
import { release, type Envelope } from './envelope.js';
import { isInLoop } from './loops.js';
import type { Thread } from './options.js';
import { createLink, isEmpty, leaveQueue, push, runFirst } from './queue.js';
import { inboxOf, type Inbox, type Receiver, type WaitingCall } from './receiver.js';
import { screen, warnOfRefusal } from './screen.js';
import { watchForStall } from './stalls.js';
import { keepInRequest, wakeBacklog } from './workerd.js';

// An accepted event waits for up to three things, in this order: the `subscribeOn` thread, the
// `observeOn` thread, and the end of the call before it. The steps that follow each wait are
// shared functions, since a closure for each call would be most of what a long burst keeps alive.

type Step = (waiting: WaitingCall) => void;

/** Makes an event that the receiver has accepted wait, if it must. Else the caller is to `call`. */
export function waitIfNeeded(receiver: Receiver, envelope: Envelope): boolean {
  const { bus, handler, inbox } = receiver;
  if (inbox?.untilStart) {
    const waiting = startWaiting(receiver, envelope, afterStart);
    if (waiting) push(inbox.untilStart, waiting);
  } else if (bus.lanes.isInline(handler.options.observeOn) && (!inbox || isFree(inbox))) {
    return false;
  } else {
    waitForThread(receiver, envelope);
  }
  return true;
}

/** Makes calls wait, until a `resume` for each `pause`. */
export function pause(receiver: Receiver): void {
  inboxOf(receiver).pauseCount++;
  watchForStall(receiver);
}

/** Lets calls go on, starting with the backlog. */
export function resume(receiver: Receiver, thread: Thread): void {
  const { turns, lanes } = receiver.bus;
  const inbox = inboxOf(receiver);
  inbox.pauseCount--;
  watchForStall(receiver);
  if (isEmpty(inbox.backlog)) return;
  if (IS_WORKERD) return wakeBacklog(inbox);
  const runBacklog = (): void =>
    turns.runWhile(() => inbox.pauseCount === 0 && runFirst(inbox.backlog));
  lanes.run(thread, createLink(runBacklog));
}

/** Lets go of all that waits for a receiver that has closed. */
export function dropAll(receiver: Receiver): void {
  const { calls } = inboxOf(receiver);
  while (!isEmpty(calls)) {
    const waiting = calls.following.value;
    waiting.envelope.outcome = 'dropped';
    stopWaiting(waiting);
  }
}

function isFree({ pauseCount, backlog }: Inbox): boolean {
  return pauseCount === 0 && isEmpty(backlog);
}

function afterStart(waiting: WaitingCall): void {
  stopWaiting(waiting, waitForThread);
}

function waitForThread(receiver: Receiver, envelope: Envelope): void {
  const inbox = inboxOf(receiver);
  const policy = policyFor(receiver, envelope);
  const { pauseCount, newest, started } = inbox;
  if (policy === 'drop' && (pauseCount > 0 || newest)) return;

  const waiting = startWaiting(receiver, envelope, afterThread);
  if (!waiting) return;
  waiting.isStarted = true;
  inbox.started++;
  if (policy) inbox.newest = waiting;
  // The call that is next to run stays, or a steady stream could put it off for ever.
  if (policy === 'latest' && newest && (pauseCount > 0 || started > 1)) stopWaiting(newest);
  receiver.bus.lanes.run(receiver.handler.options.observeOn, waiting);
}

/** Back pressure thins only live events, never a sticky replay. */
function policyFor({ handler }: Receiver, { original }: Envelope): string | undefined {
  return original ? undefined : handler.options.backpressure;
}

function afterThread(waiting: WaitingCall): void {
  const { receiver, envelope } = waiting;
  const inbox = inboxOf(receiver);
  receiver.bus.turns.runNow(() => {
    waiting.value = afterCallBefore;
    if (isFree(inbox)) afterCallBefore(waiting);
    else if (policyFor(receiver, envelope) === 'drop' && inbox.pauseCount > 0) stopWaiting(waiting);
    else push(inbox.backlog, waiting);
  });
}

function afterCallBefore(waiting: WaitingCall): void {
  stopWaiting(waiting, callLate);
}

/** The payload is tested again, because somebody may have changed it during the wait. */
function callLate(receiver: Receiver, envelope: Envelope): void {
  const verdict = screen(receiver, envelope);
  if (verdict === 'refused' && --envelope.typedTakers <= 0) warnOfRefusal([receiver], envelope);
  if (verdict === 'accepted') afterCall(receiver, envelope, call(receiver, envelope, false));
}

/** Takes what `call` returned. */
export function afterCall(
  receiver: Receiver,
  envelope: Envelope,
  promise: PromiseLike<unknown> | undefined,
): void {
  if (!promise) return;
  const { backpressure, observeOn } = receiver.handler.options;
  if (!backpressure) return follow(receiver, envelope, promise);
  pause(receiver);
  follow(receiver, envelope, promise, () => resume(receiver, observeOn));
}

/** An event counts once however many receivers it waits for, and is refused only on entry. */
function startWaiting(receiver: Receiver, envelope: Envelope, step: Step): WaitingCall | undefined {
  const { bus, handler } = receiver;
  const inbox = inboxOf(receiver);
  if (envelope.waiting === 0) {
    if (!bus.pending.limit.admits(bus, envelope, bus.pending.count)) return undefined;
    bus.pending.count++;
  }
  envelope.waiting++;
  envelope.context ??= currentContext();
  const waiting: WaitingCall = {
    previous: inbox.backlog,
    following: inbox.backlog,
    value: step,
    receiver,
    envelope,
    entry: undefined,
    isStarted: false,
    isAwaited: !!envelope.completion && !handler.options.detached && !isInLoop(receiver),
  };
  waiting.previous = waiting.following = waiting;
  waiting.entry = push(inbox.calls, createLink(waiting));
  inbox.work ??= bus.activity.open(handler.name);
  if (waiting.isAwaited) {
    envelope.refCount++;
    inbox.awaited++;
  }
  watchForStall(receiver);
  if (IS_WORKERD) keepInRequest(waiting, stopWaiting);
  return waiting;
}

/** Takes a call out of the inbox, and does its next step, if it has one, in the sender's context. */
function stopWaiting(
  waiting: WaitingCall,
  nextStep?: (receiver: Receiver, envelope: Envelope) => void,
): void {
  const { receiver, envelope } = waiting;
  const { bus } = receiver;
  const inbox = inboxOf(receiver);
  leaveQueue(waiting);
  leaveQueue(waiting.entry!);
  if (waiting.isStarted) inbox.started--;
  if (inbox.newest === waiting) inbox.newest = undefined;
  if (waiting.isAwaited) inbox.awaited--;
  watchForStall(receiver);

  if (nextStep) envelope.context!.runInAsyncScope(() => nextStep(receiver, envelope));
  if (--envelope.waiting === 0) {
    bus.pending.count--;
    // A sticky event stays, and must not keep its sender's stores alive.
    envelope.context = undefined;
  }
  if (inbox.work && isEmpty(inbox.calls)) {
    bus.activity.close(inbox.work);
    inbox.work = undefined;
  }
  waiting.request?.leave();
  if (waiting.isAwaited) release(envelope);
}
