import { Observable } from 'rxjs';
import { callbackHandler, type Handler } from '../delivery/handler.js';
import type { Inbox } from '../delivery/inbox.js';
import { filterFor, type OfType } from '../delivery/of-type.js';
import type { OnOptions, ReceiveType, Tags } from '../delivery/options.js';
import { Binder } from './subscription-binder.js';
import type { Subscriptions } from './subscriptions.js';

export function observe<T>(
  subscriptions: Subscriptions,
  tags: Tags,
  type: ReceiveType,
  ofType?: OfType,
): Observable<T> {
  const plain = callbackHandler(tags, (data) => data, { type, observeOn: 'immediate' });
  const handler: Handler = {
    ...plain,
    filter: filterFor(ofType),
    isTyped: ofType !== undefined && !plain.tags.includes('**'),
    declaration: ofType && { owner: ofType, member: plain.tags.join() },
  };
  return new Observable((observer) => {
    // Tied both ways before the replay, which an operator such as `take` may cut short.
    const binder = new Binder(subscriptions);
    observer.add(binder);
    binder.add(() => observer.complete());
    subscriptions.on(handler, (data: T) => observer.next(data), binder);
  });
}

/** The receiver is paused while nobody waits for a value, so its own inbox is the buffer. */
export function iterate<T>(
  subscriptions: Subscriptions,
  tags: Tags,
  options: OnOptions | undefined,
): AsyncIterableIterator<T> {
  const pulls: ((result: IteratorResult<T, undefined>) => void)[] = [];
  const done = { done: true, value: undefined } as const;
  let inbox: Inbox;
  const iterator = (value: unknown): void => {
    pulls.shift()!({ done: false, value: value as T });
    if (pulls.length === 0) inbox.pause();
  };
  const given = callbackHandler(tags, iterator, options);
  const { backpressure = 'buffer' } = given.options;
  const handler = { ...given, name: 'iterate', options: { ...given.options, backpressure } };
  const binder = subscriptions.on(handler, iterator, undefined, (receiver) => {
    inbox = receiver.inbox;
    inbox.pause();
  });
  binder.add(() => {
    for (const pull of pulls.splice(0)) pull(done);
  });
  return {
    next: () =>
      new Promise((resolve) => {
        if (binder.closed) resolve(done);
        else if (pulls.push(resolve) === 1) inbox.resume('immediate');
      }),
    return() {
      binder.unbind();
      return Promise.resolve(done);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
