import { quoteTag } from '../event.js';
import { closeCall, openCall } from './activity.js';
import { currentContext } from './async-context.js';
import { call, follow } from './call.js';
import { release, type Envelope } from './envelope.js';
import { isInline, runOn } from './lanes.js';
import { admit } from './limits.js';
import type { Thread } from './options.js';
import {
  createLink,
  createQueue,
  isEmpty,
  leaveQueue,
  push,
  runFirst,
  valuesOf,
  type Action,
  type Queue,
} from './queue.js';
import { warnOnce, type Inbox, type Receiver, type WaitingCall } from './receiver.js';
import { screen, warnOfRefusal } from './screen.js';
import { runNow, runWhile } from './turns.js';

// An accepted event waits for up to three things, in this order: the `subscribeOn` thread, the
// `observeOn` thread, and the end of the call before it.

const STALLED_AFTER_MS = 5000;

export function inboxOf(receiver: Receiver): Inbox {
  return (receiver.inbox ??= {
    calls: createQueue(),
    started: 0,
    awaited: 0,
    backlog: createQueue(),
    isPaused: false,
  });
}

/** Calls the handler with an event that it has accepted, now if it can and later if it must. */
export function handOver(receiver: Receiver, envelope: Envelope): void {
  const { bus, handler, inbox } = receiver;
  if (inbox?.held) {
    waitForStart(receiver, envelope, inbox.held);
  } else if (isInline(bus, handler.options.observeOn) && (!inbox || isFree(inbox))) {
    const promise = call(receiver, envelope, true);
    if (promise) waitForPromise(receiver, envelope, promise);
  } else {
    waitForThread(receiver, envelope);
  }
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
  runOn(
    receiver.bus,
    thread,
    createLink(() => runWhile(receiver.bus, runOne)),
  );
}

/** Lets go of all that waits for a receiver that has closed. */
export function dropAll(receiver: Receiver): void {
  const { calls } = inboxOf(receiver);
  while (!isEmpty(calls)) {
    const waiting = calls.following.value;
    waiting.envelope.outcome = 'dropped';
    stopWaiting(receiver, waiting);
  }
}

function isFree({ isPaused, backlog }: Inbox): boolean {
  return !isPaused && isEmpty(backlog);
}

function waitForStart(receiver: Receiver, envelope: Envelope, held: Queue<Action>): void {
  const waiting = startWaiting(receiver, envelope, () =>
    stopWaiting(receiver, waiting!, () => waitForThread(receiver, envelope)),
  );
  if (waiting) push(held, waiting.job);
}

function waitForThread(receiver: Receiver, envelope: Envelope): void {
  const { bus, handler } = receiver;
  const inbox = inboxOf(receiver);
  // Back pressure thins only live events, never a sticky replay.
  const policy = envelope.original ? undefined : handler.options.backpressure;
  const { isPaused, newest, started } = inbox;
  if (policy === 'drop' && (isPaused || newest)) return;

  const waiting = startWaiting(receiver, envelope, () =>
    runNow(bus, () => waitForTurn(receiver, waiting!, policy === 'drop')),
  );
  if (!waiting) return;
  waiting.isStarted = true;
  inbox.started++;
  if (policy) inbox.newest = waiting;
  // The call that is next to run stays, or a steady stream could put it off for ever.
  if (policy === 'latest' && newest && (isPaused || started > 1)) stopWaiting(receiver, newest);
  runOn(bus, handler.options.observeOn, waiting.job);
}

function waitForTurn(receiver: Receiver, waiting: WaitingCall, mayDrop: boolean): void {
  const inbox = inboxOf(receiver);
  const { job } = waiting;
  job.value = () => stopWaiting(receiver, waiting, () => callLate(receiver, waiting.envelope));
  if (isFree(inbox)) job.value();
  else if (mayDrop && inbox.isPaused) stopWaiting(receiver, waiting);
  else push(inbox.backlog, job);
}

/** The payload is tested again, because somebody may have changed it during the wait. */
function callLate(receiver: Receiver, envelope: Envelope): void {
  const verdict = screen(receiver, envelope);
  if (verdict === 'refused' && --envelope.typedTakers <= 0) warnOfRefusal(receiver, envelope);
  const promise = verdict === 'accepted' && call(receiver, envelope, false);
  if (promise) waitForPromise(receiver, envelope, promise);
}

function waitForPromise(
  receiver: Receiver,
  envelope: Envelope,
  promise: PromiseLike<unknown>,
): void {
  const { backpressure, observeOn } = receiver.handler.options;
  if (!backpressure) return follow(receiver, envelope, promise);
  setPaused(receiver, true);
  follow(receiver, envelope, promise, () => resume(receiver, observeOn));
}

/** An event counts once however many receivers it waits for, and is refused only on entry. */
function startWaiting(
  receiver: Receiver,
  envelope: Envelope,
  nextStep: Action,
): WaitingCall | undefined {
  const { bus } = receiver;
  const inbox = inboxOf(receiver);
  if (envelope.waiting === 0) {
    if (!admit(bus, envelope, bus.pendingLimit, bus.pendingEvents)) return undefined;
    bus.pendingEvents++;
  }
  envelope.waiting++;
  envelope.holds++;
  envelope.context ??= currentContext();
  const open = openCall(bus, receiver.handler.name);
  const job = createLink(nextStep);
  const waiting: WaitingCall = { envelope, job, entry: undefined, open, isStarted: false };
  waiting.entry = push(inbox.calls, createLink(waiting));
  if (envelope.completion) inbox.awaited++;
  watchForStall(receiver);
  return waiting;
}

/** Takes a call out of the inbox, and does its next step, if it has one, in the sender's context. */
function stopWaiting(receiver: Receiver, waiting: WaitingCall, nextStep?: Action): void {
  const { bus } = receiver;
  const { envelope } = waiting;
  const inbox = inboxOf(receiver);
  leaveQueue(waiting.job);
  leaveQueue(waiting.entry!);
  if (waiting.isStarted) inbox.started--;
  if (inbox.newest === waiting) inbox.newest = undefined;
  if (envelope.completion) inbox.awaited--;
  watchForStall(receiver);

  if (nextStep) envelope.context!.runInAsyncScope(nextStep);
  if (--envelope.waiting === 0) {
    bus.pendingEvents--;
    // A sticky event stays, and must not keep its sender's stores alive.
    envelope.context = undefined;
  }
  closeCall(bus, waiting.open);
  release(envelope);
}

/** A handler that awaits an event in its own backlog never ends, and nothing else would tell. */
function watchForStall(receiver: Receiver): void {
  const inbox = receiver.inbox!;
  if (!inbox.isPaused || inbox.awaited === 0) {
    if (inbox.stallTimer) clearTimeout(inbox.stallTimer);
    inbox.stallTimer = undefined;
  } else if (!inbox.stallTimer) {
    inbox.stallTimer = setTimeout(() => {
      const { tag } = valuesOf(inbox.calls).find(({ envelope }) => envelope.completion)!.envelope;
      const message = `apollo-rxbus: ${receiver.handler.name} has kept an awaited ${quoteTag(tag)} waiting for 5 s. If it awaits a tag that it receives, use send() there.`;
      warnOnce(receiver, tag, 'stalled', message);
    }, STALLED_AFTER_MS);
    inbox.stallTimer.unref?.();
  }
}
