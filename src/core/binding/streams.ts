import { Observable, Subject } from 'rxjs';
import type { Bus } from '../bus-state.js';
import { publish } from '../bus/sending.js';
import { createEnvelope } from '../delivery/envelope.js';
import { callbackHandler, isTyped, type Handler } from '../delivery/handler.js';
import { pause, resume } from '../delivery/inbox.js';
import { Loop } from '../delivery/loops.js';
import { filterFor, type OfType } from '../delivery/of-type.js';
import type { OnOptions, ReceiveType, Tags } from '../delivery/options.js';
import { fail } from '../delivery/report.js';
import { addReceiver, start, subscribe } from './subscribe.js';
import { SubscriptionHandle } from './subscription-handle.js';

export function observe<T>(
  bus: Bus,
  tags: Tags,
  type: ReceiveType,
  ofType?: OfType,
): Observable<T> {
  const plain = callbackHandler(tags, (data) => data, { type, observeOn: 'immediate' });
  const filter = filterFor(ofType);
  const handler: Handler = {
    ...plain,
    ...filter,
    isTyped: isTyped(filter, plain.tags),
    // What a function of the user's own refuses, the user has chosen not to get.
    options: { ...plain.options, mismatch: filter.expects ? undefined : 'skip', filter: true },
    name: 'toObservable',
    declaration: ofType,
  };
  return new Observable((observer) => {
    // Tied both ways before the replay, which an operator such as `take` may cut short.
    const binder = new SubscriptionHandle(bus);
    observer.add(binder);
    binder.add(() => observer.complete());
    subscribe(bus, handler, (data: T) => observer.next(data), binder);
  });
}

/** One tag as an RxJS `Subject`. It holds nothing itself, so a tag may have many. */
export function subjectFor<T>(bus: Bus, tag: string, sticky: boolean): Subject<T> {
  const payloads = observe<T>(bus, tag, sticky ? 'sticky' : 'normal');
  const subject = Object.assign(new Subject<T>(), {
    subscribe: payloads.subscribe.bind(payloads),
    next: (data: T) =>
      sticky ? publish(bus, createEnvelope(tag, data, true)) : bus.send(tag, data),
    error: (error: unknown) => fail(bus, createEnvelope(tag), 'subject', error),
    // A tag outlives any one source that is piped into it.
    complete() {},
  });
  return Object.defineProperty(subject, 'observed', {
    get: () => bus.routes.index.match(tag).length > 0,
  });
}

/** The receiver is paused while nobody waits for a value, so its own inbox is the buffer. */
export function iterate<T>(
  bus: Bus,
  tags: Tags,
  options: OnOptions | undefined,
): AsyncIterableIterator<T> {
  const pulls: ((result: IteratorResult<T, undefined>) => void)[] = [];
  const done = { done: true, value: undefined } as const;
  // The body of a `for await` is at work until its next pull. Who pulls by hand may never do so.
  let loop: Loop | undefined;
  const handOver = (value: unknown): void => {
    pulls.shift()!(loop?.startBody(value as T) ?? { done: false, value: value as T });
    if (pulls.length === 0) pause(receiver);
  };
  const given = callbackHandler(tags, handOver, options);
  const { backpressure = 'buffer', signal } = given.options;
  const handler = {
    ...given,
    name: 'iterate',
    isDirect: false,
    options: { ...given.options, backpressure },
  };
  const binder = new SubscriptionHandle(bus);
  const receiver = addReceiver(bus, handler, handOver, binder);
  pause(receiver);
  start(bus, [receiver], binder, signal);
  const finish = (): typeof done => {
    loop?.end();
    return done;
  };
  binder.add(() => {
    for (const pull of pulls.splice(0)) pull(finish());
  });
  return {
    next: () =>
      new Promise((resolve) => {
        if (binder.closed) return resolve(finish());
        loop?.pull();
        if (pulls.push(resolve) === 1) resume(receiver, 'immediate');
      }),
    return() {
      binder.unbind();
      return Promise.resolve(finish());
    },
    [Symbol.asyncIterator]() {
      loop ??= new Loop(receiver);
      return this;
    },
  };
}
