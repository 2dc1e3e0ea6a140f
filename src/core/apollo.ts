import { map, Observable, type SchedulerLike, type Subject } from 'rxjs';
import { checkSignal } from './support/abort.js';
import {
  check,
  checkBoolean,
  checkDuration,
  checkObject,
  checkOptions,
  checkTag,
  checkTagOrClass,
  readOptions,
} from './support/arguments.js';
import { bind, type BindOptions } from './binding/bind.js';
import { iterate, observe, subjectFor } from './binding/streams.js';
import { subscribe } from './binding/subscribe.js';
import type { SubscriberBinder } from './binding/subscriber-binder.js';
import { Binder, type SubscriptionBinder } from './binding/subscription-binder.js';
import { Bus } from './bus-state.js';
import { request, respond, type RequestOptions } from './bus/requests.js';
import { forgetStarts } from './bus/routes.js';
import { storedUnder, type StickyChange } from './bus/sticky-values.js';
import { drain } from './delivery/activity.js';
import { completionOf, createEnvelope, eventOf, type Rejection } from './delivery/envelope.js';
import { passes } from './delivery/filter.js';
import { callbackHandler, type Callback } from './delivery/handler.js';
import { filterFor, type OfType, type Passing } from './delivery/of-type.js';
import type { OnOptions, Tags } from './delivery/options.js';
import { valuesOf } from './delivery/queue.js';
import { changeSettings, type ApolloOptions } from './delivery/settings.js';
import { runNow } from './delivery/turns.js';
import type {
  EventTag,
  PayloadArguments,
  PayloadOf,
  Received,
  RequestOf,
  RequestTag,
  ResultOf,
  Source,
} from './event-types.js';
import type { BusEvent, EventClass } from './event.js';
import { createPort, PORT, type Port } from './port/port.js';
import { realmWide } from './support/realm.js';

let shared: Apollo | undefined;

/** An event bus. */
export class Apollo {
  readonly #bus = new Bus();

  /** Every event. Watching is not receiving. */
  readonly events: Observable<BusEvent> = watch(this.#bus, this.#bus.pipe(map(eventOf)));
  /** The events that no receiver accepted. */
  readonly deadEvents: Observable<BusEvent> = watch(this.#bus, this.#bus.deadEvents);
  /** The stored sticky values, oldest first, then each change to them. */
  readonly stickyChanges: Observable<StickyChange> = new Observable((observer) => {
    runNow(this.#bus, () => {
      this.#bus.stickyChanges.subscribe(observer);
      for (const { tag, data } of storedUnder(this.#bus))
        observer.next({ tag, data, removed: false });
    });
  });

  /** The shared bus: one per JavaScript realm, even if the package is loaded twice. */
  static get(): Apollo {
    return (shared ??= realmWide('bus', () => new Apollo()));
  }

  /** A separate bus, for a test or one server request. */
  constructor(options?: ApolloOptions) {
    this.configure(options!);
  }

  /** Changes the options that are given, and keeps the rest. */
  configure(options: ApolloOptions): void {
    this.#bus.settings = changeSettings(this.#bus.settings, options);
    // Later events must not join a lane that waits for a scheduler that has been replaced.
    if (options?.schedulers) this.#bus.openLanes.clear();
    forgetStarts(this.#bus);
  }

  /** Adds a generated binder. Call it again for a library or a lazy area. */
  init(binder: SubscriberBinder, mainScheduler?: SchedulerLike): void {
    check(binder?.format === 1, 'binder', 'SubscriberBinderImpl.instance()');
    this.#bus.unreadBinders.add(binder);
    this.#bus.subscriberClasses = new WeakMap();
    if (mainScheduler) this.configure({ schedulers: { main: mainScheduler } });
  }

  send<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>>): void;
  send(tag: string, data?: unknown): void {
    checkTag(tag);
    this.#bus.send(tag, data);
  }

  /** Sends, and stores the payload for receivers that come later. */
  sendSticky<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>>): void;
  sendSticky(tag: string, data?: unknown): void {
    checkTag(tag);
    this.#bus.next(createEnvelope(tag, data, true));
  }

  /** Settles when every receiver has finished. Rejects as the option `rejectWith` says. */
  sendAsync<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>>): Promise<void>;
  sendAsync(tag: string, data?: unknown): Promise<void> {
    return sendAndWait(this.#bus, tag, data, this.#bus.settings.rejectWith);
  }

  /** Calls one receiver at a time, awaiting each. The first failure stops the rest, and rejects. */
  sendSerial<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>>): Promise<void>;
  sendSerial(tag: string, data?: unknown): Promise<void> {
    return sendAndWait(this.#bus, tag, data, 'serial');
  }

  /** Sends with the event's class as the tag. Receivers of its base classes get it too. */
  post(event: object): void {
    this.#bus.send(tagOf(event), event);
  }

  postSticky(event: object): void {
    this.#bus.next(createEnvelope(tagOf(event), event, true));
  }

  /** One tag as an RxJS `Subject`: `next` sends, and `subscribe` receives. */
  subject<T extends EventTag>(
    tag: T,
    options?: { sticky?: boolean | undefined },
  ): Subject<PayloadOf<T>> {
    checkTag(tag);
    const { sticky = false } = readOptions(options, { sticky: checkBoolean });
    return subjectFor(this.#bus, tag, sticky);
  }

  /** Resolves when no event waits and no handler's promise is open. Rejects after `timeout` ms. */
  drain(options?: { timeout?: number | undefined }): Promise<void> {
    const { timeout = 30_000 } = readOptions(options, { timeout: checkDuration });
    return drain(this.#bus, timeout);
  }

  /** Subscribes a function, with no decorator and no generator. */
  on<T extends Source, Unknown = unknown>(
    tags: T | readonly T[],
    handler: (data: Received<T, Unknown>, event: BusEvent<Received<T, Unknown>>) => unknown,
    options?: OnOptions,
  ): SubscriptionBinder;
  on(
    tags: Tags,
    handler: (data: never, event: never) => unknown,
    options?: OnOptions,
  ): SubscriptionBinder {
    return subscribe(this.#bus, callbackHandler(tags, handler as Callback, options), handler);
  }

  toObservable<T extends Source, Type extends OfType | undefined = undefined>(
    tags: T | readonly T[],
    ofType?: Type,
  ): Observable<Passing<Type, Received<T>>> {
    return observe(this.#bus, tags, 'normal', ofType);
  }

  /** Starts with the stored values of `tags`. */
  toObservableSticky<T extends Source, Type extends OfType | undefined = undefined>(
    tags: T | readonly T[],
    ofType?: Type,
  ): Observable<Passing<Type, Received<T>>> {
    return observe(this.#bus, tags, 'sticky', ofType);
  }

  /** Subscribes at once, for `for await`. Leaving the loop unsubscribes. */
  iterate<T extends Source>(
    tags: T | readonly T[],
    options?: OnOptions,
  ): AsyncIterableIterator<Received<T>> {
    return iterate(this.#bus, tags, options);
  }

  /** The stored value, or `undefined` if there is none or it is not `ofType`. */
  getStickyEvent<T extends Source, Type extends OfType | undefined = undefined>(
    tag: T,
    ofType?: Type,
  ): Passing<Type, Received<T>> | undefined {
    checkTagOrClass(tag);
    const filter = filterFor(ofType);
    const stored = this.#bus.stickyValues.get(tag);
    return stored && passes(filter, stored.data) ? (stored.data as never) : undefined;
  }

  removeStickyEvent(tag: Source): void {
    checkTagOrClass(tag);
    this.#bus.removeSticky(tag);
  }

  removeAllStickyEvents(): void {
    for (const tag of [...this.#bus.stickyValues.keys()]) this.#bus.removeSticky(tag);
  }

  /** Whether anyone receives `tag`; with no tag, whether anyone receives anything. */
  hasObservers(tag?: Source): boolean {
    const { index } = this.#bus;
    if (tag === undefined) return index.size > 0;
    checkTagOrClass(tag);
    return index.match(tag).length > 0;
  }

  /** Subscribes an object's `@Receive` and `@Respond` methods. Twice gives the same binder. */
  bind(target: object, options?: BindOptions): SubscriptionBinder {
    checkObject(target, 'target');
    if (options !== undefined) checkOptions(options, { signal: checkSignal, root: checkObject });
    return bind(this.#bus, target, options);
  }

  unbind(target: object): void {
    checkObject(target, 'target');
    this.#bus.bound.get(target)?.unbind();
  }

  isBound(target: object): boolean {
    checkObject(target, 'target');
    return this.#bus.bound.has(target);
  }

  /** Asks the tag's one responder. Rejects with its failure, or with a `RequestError`. */
  request<T extends RequestTag>(
    tag: T,
    ...data: PayloadArguments<RequestOf<T>, [options: RequestOptions]>
  ): Promise<ResultOf<T>>;
  request(tag: string, data?: unknown, options?: RequestOptions): Promise<unknown> {
    return request(this.#bus, tag, data, options);
  }

  respond<T extends RequestTag, Unknown = unknown>(
    tag: T,
    handler: (
      data: RequestOf<T, Unknown>,
      event: BusEvent<RequestOf<T, Unknown>>,
    ) => ResultOf<T> | PromiseLike<ResultOf<T>>,
  ): SubscriptionBinder {
    checkTag(tag);
    const stop = respond(this.#bus, callbackHandler(tag, handler as Callback), handler);
    const binder = new Binder(this.#bus, stop);
    binder.add(stop);
    return binder;
  }

  /** Drops receivers, responders, sticky values and waiting events. Binders and options stay. */
  reset(): void {
    const bus = this.#bus;
    const receivers = [...bus.index.values()].flatMap((route) => route.receivers);
    // In one turn, so that what the teardowns send waits, and is dropped with the rest.
    runNow(bus, () => {
      for (const binder of valuesOf(bus.binders)) binder.unbind();
      for (const receiver of receivers) receiver.unsubscribe();
      bus.resetOrder = ++bus.order;
    });
    bus.openLanes.clear();
    this.removeAllStickyEvents();
  }

  /** @internal */
  get [PORT](): Port {
    return createPort(this.#bus);
  }

  /** @internal Keeps Vue from proxying a bus; a proxy could not reach its #private fields. */
  get [Symbol.toStringTag](): string {
    return 'Apollo';
  }
}

/** The shortcut shows nothing to watchers, so each tag must qualify for it anew when one comes. */
function watch(bus: Bus, events: Observable<BusEvent>): Observable<BusEvent> {
  return new Observable((observer) => {
    forgetStarts(bus);
    return events.subscribe(observer);
  });
}

function sendAndWait(bus: Bus, tag: string, data: unknown, rejection: Rejection): Promise<void> {
  checkTag(tag);
  const envelope = createEnvelope(tag, data);
  const completion = completionOf(envelope, rejection);
  bus.next(envelope);
  return completion as Promise<void>;
}

function tagOf(event: object): EventClass {
  const prototype = typeof event === 'object' && event && (Object.getPrototypeOf(event) as object);
  const type = prototype && prototype.constructor;
  check(typeof type === 'function' && type !== Object, 'event', 'an instance of a class');
  return type as EventClass;
}
