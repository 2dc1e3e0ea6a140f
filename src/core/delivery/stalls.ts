import { quoteTag } from '../event.js';
import { IS_WORKERD } from '../support/runtime.js';
import { release } from './envelope.js';
import { valuesOf } from './queue.js';
import { warnOnce, type Receiver } from './receiver.js';
import { RequestScope } from './request-scope.js';

const STALLED_AFTER_MS = 5000;

/** A handler that awaits an event in its own backlog never ends, and nothing else would tell. */
export function watchForStall(receiver: Receiver): void {
  const inbox = receiver.inbox!;
  if (inbox.pauseCount === 0 || inbox.awaited === 0) {
    inbox.stall?.timers.forEach((timer) => clearTimeout(timer));
    inbox.stall = undefined;
    return;
  }
  // On workerd, a timer ends with its request, and no other can clear it. So each sets its own.
  const request = IS_WORKERD && RequestScope.current();
  const stall = (inbox.stall ??= { timers: [] });
  if (stall.request === request) return;
  stall.request = request;
  const timer = setTimeout(() => inbox.stall === stall && onStall(receiver), STALLED_AFTER_MS);
  timer.unref?.();
  stall.timers.push(timer);
}

function onStall(receiver: Receiver): void {
  const inbox = receiver.inbox!;
  const awaited = valuesOf(inbox.calls).filter(({ isAwaited }) => isAwaited);
  const { tag } = awaited[0]!.envelope;
  const message = `apollo-rxbus: ${receiver.handler.name} has kept an awaited ${quoteTag(tag)} waiting for 5 s. If it awaits a tag that it receives, use send() there.`;
  if (inbox.freesSenders) {
    for (const waiting of awaited) waiting.isAwaited = false;
    inbox.awaited = 0;
    inbox.stall = undefined;
    for (const { envelope } of awaited) release(envelope);
  }
  warnOnce(receiver, tag, 'stalled', message);
}
