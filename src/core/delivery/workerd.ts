// On workerd, each call runs in the request that sent its event, or `onError` hears why not.
import { createEnvelope, type Envelope } from './envelope.js';
import { runFirst } from './queue.js';
import {
  inboxOf,
  type Inbox,
  type Receiver,
  type RequestTie,
  type WaitingCall,
} from './receiver.js';
import { fail } from './report.js';
import { RequestScope } from './request-scope.js';

/** Ties a call that starts to wait to its request. `drop` takes it out of the inbox. */
export function keepInRequest(waiting: WaitingCall, drop: (waiting: WaitingCall) => void): void {
  const { receiver, envelope } = waiting;
  const inbox = inboxOf(receiver);
  const letGo = RequestScope.current().hold(() => {
    drop(waiting);
    reportEnded(receiver, envelope);
  });
  // Whoever resolves a promise, what follows it runs in the request that made it.
  void new Promise<void>((wake) => {
    const leave = (): void => {
      letGo();
      wakeBacklog(inbox);
    };
    waiting.request = { wake, leave };
  }).then(() =>
    receiver.bus.turns.runInOrder(() => {
      if (inbox.backlog.following === waiting) runFirst(inbox.backlog);
    }),
  );
}

/** Has the first call of the backlog go on, in its own request. Each wakes the next as it leaves. */
export function wakeBacklog({ pauseCount, backlog }: Inbox): void {
  if (pauseCount === 0) (backlog.following as WaitingCall).request?.wake();
}

/** Like `promise.then`, but a promise whose request has ended counts as finished. */
export function followInRequest(
  receiver: Receiver,
  envelope: Envelope,
  promise: Promise<unknown>,
  finish: (result?: unknown) => void,
  onFailure: (error: unknown) => void,
): void {
  const letGo = RequestScope.current().hold(() => {
    reportEnded(receiver, envelope);
    finish();
  });
  promise.then(
    (result) => letGo() && finish(result),
    (error) => letGo() && onFailure(error),
  );
}

/**
 * Ties a loop to the request in which it pulls, and ends it if that has ended. It has no timer
 * until it is woken for an event, so that an idle Durable Object can hibernate.
 */
export function keepLoopInRequest(receiver: Receiver, end: () => void): RequestTie {
  const { bus, handler } = receiver;
  const onEnded = (): void => {
    receiver.unsubscribe();
    end();
    const message = `apollo-rxbus: the request ended before its loop over ${handler.tags.join()} did; use bus.on`;
    fail(bus, createEnvelope(''), handler.name, new Error(message));
  };
  let letGo: (() => boolean) | undefined;
  let answer: () => void;
  void new Promise<void>((resolve) => (answer = resolve)).then(() => {
    if (letGo!()) letGo = RequestScope.current().hold(onEnded);
  });
  return {
    wake() {
      letGo ??= RequestScope.awaitSignOfLife(onEnded);
      answer();
    },
    leave: () => letGo?.(),
  };
}

/** Keeps a request alive while it waits for the work of others, and looks out for their end. */
export function waitInRequest(promise: Promise<void>): Promise<void> {
  return promise.finally(RequestScope.current().hold(() => {}));
}

function reportEnded({ bus, handler }: Receiver, envelope: Envelope): void {
  const message = `apollo-rxbus: the request ended before ${handler.name} was done; use ctx.waitUntil(bus.sendAsync(…))`;
  // A sender that awaited it has ended too.
  fail(bus, envelope, handler.name, new Error(message), true);
}
