import { onAbort } from '../abort.js';
import type { EventSubject } from '../bus/event-subject.js';
import { Requests } from '../bus/requests.js';
import { Envelope } from '../delivery/envelope.js';
import { callbackHandler, type Callback, type Handler } from '../delivery/handler.js';
import type { Thread } from '../delivery/options.js';
import { Job, Queue } from '../delivery/queue.js';
import { Receiver } from '../delivery/receiver.js';
import type { Reporter } from '../delivery/reporter.js';
import type { ExtensionContext } from './subscriber-binder.js';
import { SubscriberClasses, type SubscriberClass } from './subscriber-classes.js';
import { Binder, type BinderHost } from './subscription-binder.js';

export interface BindOptions {
  /** Unbinds when it aborts. */
  signal?: AbortSignal | undefined;
  /** For a view: the element to look in. An element is its own root. */
  root?: object | undefined;
}

/** Turns functions and decorated objects into the receivers and responders of one bus. */
export class Subscriptions implements BinderHost {
  readonly bound = new Map<object, Binder>();
  readonly classes = new SubscriberClasses();
  readonly requests: Requests;
  readonly reporter: Reporter;

  constructor(readonly subject: EventSubject) {
    this.requests = new Requests(subject.services);
    this.reporter = subject.services.reporter;
  }

  /** Subscribes a function. `prepare` sees its receiver before any event does. */
  on(
    handler: Handler,
    callback: object,
    binder = new Binder(this),
    prepare?: (receiver: Receiver) => void,
  ): Binder {
    const receiver = this.#addReceiver(handler, callback, ++this.subject.order, binder);
    const { signal, subscribeOn, type } = handler.options;
    prepare?.(receiver);
    if (signal) unbindOnAbort(binder, signal);
    if (subscribeOn !== 'immediate') this.#hold([receiver]);
    if (type !== 'normal') this.subject.replay([receiver]);
    return binder;
  }

  respond(handler: Handler, callback: object): Binder {
    const stop = this.requests.respond(handler, callback);
    const binder = new Binder(this, handler);
    binder.add(stop);
    return binder;
  }

  /** Binds an object whole or not at all. Binding it again gives the same binder. */
  bind(target: object, { signal, root }: BindOptions, type?: SubscriberClass): Binder {
    let binder = this.bound.get(target);
    let receivers: Receiver[] = [];
    if (!binder) {
      const { methods, extensions } = type ?? this.classes.of(target);
      binder = new Binder(this, target);
      try {
        receivers = this.#addMethods(methods, target, binder);
        for (const each of extensions) each.bind(target as never, this.#contextFor(binder, root));
      } catch (error) {
        binder.unbind();
        throw error;
      }
    }
    if (signal) unbindOnAbort(binder, signal);
    // All are in place before any replay runs, so that a replay's sends reach them.
    const late = receivers.filter(({ handler }) => handler.options.subscribeOn !== 'immediate');
    if (late.length > 0) this.#hold(late);
    const sticky = receivers.filter(({ handler }) => handler.options.type !== 'normal');
    if (sticky.length > 0) this.subject.replay(sticky);
    return binder;
  }

  unbindAll(): void {
    const receivers = [...this.subject.routes.index.values()].flatMap((route) => route.receivers);
    for (const binder of [...this.bound.values()]) binder.unbind();
    for (const receiver of receivers) receiver.unsubscribe();
  }

  #addMethods(methods: SubscriberClass['methods'], target: object, binder: Binder): Receiver[] {
    const receivers: Receiver[] = [];
    for (const handlers of methods) {
      const order = ++this.subject.order;
      for (const handler of handlers) {
        if (handler.kind === 'respond') binder.add(this.requests.respond(handler, target));
        else receivers.push(this.#addReceiver(handler, target, order, binder));
      }
    }
    return receivers;
  }

  #addReceiver(handler: Handler, target: object, order: number, binder: Binder): Receiver {
    const receiver = new Receiver(handler, target, order, this.subject, binder);
    this.subject.addReceiver(receiver);
    binder.add(receiver);
    return receiver;
  }

  /** Holds events until each receiver's `subscribeOn` comes. They share a queue, to keep order. */
  #hold(receivers: Receiver[]): void {
    const { lanes, turns } = this.subject.services;
    const threadOf = ({ handler }: Receiver): Thread => handler.options.subscribeOn;
    for (const thread of new Set(receivers.map(threadOf))) {
      const held = new Queue();
      const inboxes = receivers.filter((each) => threadOf(each) === thread).map((it) => it.inbox);
      for (const inbox of inboxes) inbox.held = held;
      const start = (): void => {
        for (const inbox of inboxes) inbox.held = undefined;
        turns.runEach(() => held.shift());
      };
      lanes.run(thread, new Job(start));
    }
  }

  #contextFor(binder: Binder, root: object | undefined): ExtensionContext {
    const receiver: ExtensionContext['receiver'] = (name, call, options) => {
      // With no tags, it is in no route.
      const handler = { ...callbackHandler(name, call as Callback, options), name, tags: [] };
      const own = new Binder(this);
      const outside = this.#addReceiver(handler, call, 0, own);
      binder.add(own);
      return (tag, data) =>
        this.subject.services.turns.runNow(() => {
          const envelope = new Envelope(tag, data);
          if (outside.isClosed) return;
          if (outside.isReady) outside.call(envelope, true);
          else outside.inbox.add(envelope);
        });
    };
    return { binder, root, receiver };
  }
}

function unbindOnAbort(binder: Binder, signal: AbortSignal): void {
  binder.add(onAbort(signal, () => binder.unbind()));
}
