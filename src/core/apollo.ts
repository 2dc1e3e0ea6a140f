import { map, Observable, type SchedulerLike, type Subject } from 'rxjs';
import { bind, type BindOptions } from './binding/bind.js';
import { iterate, observe, subjectFor } from './binding/streams.js';
import { subscribe } from './binding/subscribe.js';
import type { SubscriberBinder } from './binding/subscriber-binder.js';
import { SubscriptionHandle, type SubscriptionBinder } from './binding/subscription-handle.js';
import { Bus } from './bus-state.js';
import type { RequestOptions } from './bus/requests.js';
import { publish, publishAndWait, type SendOptions } from './bus/sending.js';
import { changeOf, type StickyChange } from './bus/sticky-values.js';
import { eventOf } from './delivery/carried-event.js';
import { createEnvelope, type Envelope } from './delivery/envelope.js';
import { passes } from './delivery/filter.js';
import { callbackHandler, type Callback } from './delivery/handler.js';
import type { Middleware } from './delivery/hooks.js';
import { endBodiesAround } from './delivery/loops.js';
import { filterFor, type OfType, type Passing } from './delivery/of-type.js';
import type { OnOptions, Tags } from './delivery/options.js';
import { changeSettings, type ApolloOptions } from './delivery/settings.js';
import { waitInRequest } from './delivery/workerd.js';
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
import type { BusEvent, EventClass, Tag } from './event.js';
import { createPort, PORT, type Port } from './port/port.js';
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
import { realmWide } from './support/realm.js';
import { IS_WORKERD } from './support/runtime.js';

/** The index that `events.forEach(bus.post.bind(bus))` passes. It is ignored. */
type NoOptions = number;

let shared: Apollo | undefined;

/**
 * An event bus.
 *
 * @example
 * const bus = Apollo.get();
 * bus.on('cart.add', (item) => console.log(item));
 * bus.send('cart.add', 'kettle');
 */
export class Apollo {
  readonly #bus = new Bus();

  /** Every event. Watching is not receiving. */
  readonly events: Observable<BusEvent> = watch(this.#bus, this.#bus.pipe(map(eventOf)));
  /** The events that no receiver accepted. */
  readonly deadEvents: Observable<BusEvent> = watch(this.#bus, this.#bus.deadEvents);
  /** The stored sticky values, oldest first, then each change to them. */
  readonly stickyChanges: Observable<StickyChange> = new Observable((observer) => {
    const { turns, sticky } = this.#bus;
    turns.runNow(() => {
      sticky.changes.subscribe(observer);
      for (const stored of sticky.candidatesFor()) observer.next(changeOf(stored));
    });
  });

  /**
   * The shared bus: one per JavaScript realm, even if the package is loaded twice.
   *
   * @example
   * Apollo.get().send('user.left');
   */
  static get(): Apollo {
    return (shared ??= realmWide('bus', () => new Apollo()));
  }

  /**
   * A separate bus, for a test or one server request.
   *
   * @example
   * const bus = new Apollo({ onError: (error) => logger.error(error) });
   */
  constructor(options?: ApolloOptions) {
    this.configure(options!);
  }

  /**
   * Changes the options that are given, and keeps the rest.
   *
   * @example
   * bus.configure({ mismatch: 'fail' });
   */
  configure(options: ApolloOptions): void {
    this.#bus.settings = changeSettings(this.#bus.settings, options);
    // Later events must not join a lane that waits for a scheduler that has been replaced.
    if (options?.schedulers) this.#bus.lanes.closeAll();
    this.#bus.routes.forgetStarts();
  }

  /**
   * Adds a generated binder. Call it again for a library or a lazy area.
   *
   * @example
   * Apollo.get().init(SubscriberBinderImpl.instance());
   */
  init(binder: SubscriberBinder, mainScheduler?: SchedulerLike): void {
    check(binder?.format === 1, 'binder', 'SubscriberBinderImpl.instance()');
    this.#bus.classes.addBinder(binder);
    if (mainScheduler) this.configure({ schedulers: { main: mainScheduler } });
  }

  /**
   * Adds middleware, until the result is unbound. The first is outermost.
   *
   * @example
   * bus.use({
   *   send(event, next) {
   *     event.headers.tenant = tenant.getStore();
   *     return next();
   *   },
   *   receive: (event, receiver, next) => tenant.run(event.headers.tenant, next),
   * });
   */
  use(middleware: Middleware): SubscriptionBinder {
    const binder = new SubscriptionHandle(this.#bus);
    binder.add(this.#bus.hooks.add(middleware));
    binder.add(() => this.#bus.routes.forgetChains());
    this.#bus.routes.forgetChains();
    return binder;
  }

  /**
   * Hands an event to the receivers of `tag`. Their failures go to `onError`.
   *
   * @example
   * bus.send('cart.add', item, { headers: { source: 'search' } });
   */
  send<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>, SendOptions>): void;
  send(tag: string, data?: unknown, options?: SendOptions): void {
    checkTag(tag);
    if (options === undefined) this.#bus.send(tag, data);
    else publish(this.#bus, createEnvelope(tag, data), options);
  }

  /**
   * Sends, and stores the payload for receivers that come later.
   *
   * @example
   * bus.sendSticky('theme', 'dark');
   */
  sendSticky<T extends EventTag>(
    tag: T,
    ...data: PayloadArguments<PayloadOf<T>, SendOptions>
  ): void;
  sendSticky(tag: string, data?: unknown, options?: SendOptions): void {
    checkTag(tag);
    publish(this.#bus, createEnvelope(tag, data, true), options);
  }

  /**
   * Settles when every receiver has finished. Rejects as the option `rejectWith` says.
   *
   * @example
   * await bus.sendAsync('order.placed', order);
   */
  sendAsync<T extends EventTag>(
    tag: T,
    ...data: PayloadArguments<PayloadOf<T>, SendOptions>
  ): Promise<void>;
  sendAsync(tag: string, data?: unknown, options?: SendOptions): Promise<unknown> {
    checkTag(tag);
    return publishAndWait(this.#bus, this.#awaited(tag, data), options);
  }

  /**
   * Calls one receiver at a time, awaiting each. The first failure stops the rest, and rejects.
   *
   * @example
   * await bus.sendSerial('order.check', order);
   */
  sendSerial<T extends EventTag>(
    tag: T,
    ...data: PayloadArguments<PayloadOf<T>, SendOptions>
  ): Promise<void>;
  sendSerial(tag: string, data?: unknown, options?: SendOptions): Promise<unknown> {
    checkTag(tag);
    return publishAndWait(this.#bus, createEnvelope(tag, data, false, 'serial'), options);
  }

  /**
   * Like `sendAsync`, and resolves with the handlers' results, in delivery order.
   *
   * @example
   * const quotes = await bus.collect('shipping.quote', parcel);
   */
  collect<T extends EventTag>(
    tag: T,
    ...data: PayloadArguments<PayloadOf<T>, SendOptions>
  ): Promise<unknown[]>;
  collect(tag: string, data?: unknown, options?: SendOptions): Promise<unknown> {
    checkTag(tag);
    return publishAndWait(this.#bus, this.#awaited(tag, data), options, true);
  }

  /**
   * Sends with the event's class as the tag. Receivers of its base classes get it too.
   *
   * @example
   * bus.post(new LoggedOut('ada'));
   */
  post(event: object, options?: SendOptions | NoOptions): void;
  post(event: object, options?: SendOptions): void {
    if (options === undefined) this.#bus.send(tagOf(event), event);
    else publish(this.#bus, createEnvelope(tagOf(event), event), options);
  }

  /**
   * Posts, and stores the event for receivers that come later.
   *
   * @example
   * bus.postSticky(new LoggedIn('ada'));
   */
  postSticky(event: object, options?: SendOptions | NoOptions): void;
  postSticky(event: object, options?: SendOptions): void {
    publish(this.#bus, createEnvelope(tagOf(event), event, true), options);
  }

  /**
   * Posts, and settles as `sendAsync` does.
   *
   * @example
   * await bus.postAsync(new OrderPlaced(order));
   */
  postAsync(event: object, options?: SendOptions): Promise<void> {
    return publishAndWait(this.#bus, this.#awaited(tagOf(event), event), options) as Promise<void>;
  }

  /**
   * One tag as an RxJS `Subject`: `next` sends, and `subscribe` receives.
   *
   * @example
   * interval(1000).subscribe(bus.subject('tick'));
   */
  subject<T extends EventTag>(
    tag: T,
    options?: { sticky?: boolean | undefined },
  ): Subject<PayloadOf<T>> {
    checkTag(tag);
    const { sticky = false } = readOptions(options, { sticky: checkBoolean });
    return subjectFor(this.#bus, tag, sticky);
  }

  /**
   * Resolves when no event waits and no handler's promise is open. Rejects after `timeout` ms.
   *
   * @example
   * process.on('SIGTERM', () => bus.drain({ timeout: 10_000 }));
   */
  drain(options?: { timeout?: number | undefined }): Promise<void> {
    const { timeout = 30_000 } = readOptions(options, { timeout: checkDuration });
    endBodiesAround(this.#bus);
    const drained = this.#bus.activity.drain(timeout);
    return IS_WORKERD ? waitInRequest(drained) : drained;
  }

  /**
   * Subscribes a function, with no decorator and no generator.
   *
   * @example
   * const binder = bus.on('order.*', (order, event) => console.log(event.tag, order));
   * binder.unbind();
   */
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

  /**
   * The payloads of `tags`, or those of them that are `ofType`.
   *
   * @example
   * bus.toObservable('search.typed', String).pipe(debounceTime(200)).subscribe(search);
   */
  toObservable<T extends Source, Type extends OfType | undefined = undefined>(
    tags: T | readonly T[],
    ofType?: Type,
  ): Observable<Passing<Type, Received<T>>> {
    return observe(this.#bus, tags, 'normal', ofType);
  }

  /**
   * Like `toObservable`, and starts with the stored values of `tags`.
   *
   * @example
   * bus.toObservableSticky('theme').subscribe(applyTheme);
   */
  toObservableSticky<T extends Source, Type extends OfType | undefined = undefined>(
    tags: T | readonly T[],
    ofType?: Type,
  ): Observable<Passing<Type, Received<T>>> {
    return observe(this.#bus, tags, 'sticky', ofType);
  }

  /**
   * Subscribes at once, for `for await`. Leaving the loop unsubscribes.
   *
   * @example
   * for await (const job of bus.iterate('job.ready')) await run(job);
   */
  iterate<T extends Source>(
    tags: T | readonly T[],
    options?: OnOptions,
  ): AsyncIterableIterator<Received<T>> {
    return iterate(this.#bus, tags, options);
  }

  /**
   * The stored value, or `undefined` if there is none or it is not `ofType`.
   *
   * @example
   * const theme = bus.getStickyEvent('theme', String) ?? 'light';
   */
  getStickyEvent<T extends Source, Type extends OfType | undefined = undefined>(
    tag: T,
    ofType?: Type,
  ): Passing<Type, Received<T>> | undefined {
    checkTagOrClass(tag);
    const filter = filterFor(ofType);
    const stored = this.#bus.sticky.get(tag);
    return stored && passes(filter, stored.data) ? (stored.data as never) : undefined;
  }

  /**
   * Removes the value that is stored under `tag`.
   *
   * @example
   * bus.removeStickyEvent('theme');
   */
  removeStickyEvent(tag: Source): void {
    checkTagOrClass(tag);
    this.#bus.sticky.remove(tag);
  }

  /**
   * Removes every stored value.
   *
   * @example
   * bus.on('user.left', () => bus.removeAllStickyEvents());
   */
  removeAllStickyEvents(): void {
    this.#bus.sticky.removeAll();
  }

  /**
   * Whether anyone receives `tag`; with no tag, whether anyone receives anything.
   *
   * @example
   * if (bus.hasObservers('report')) bus.send('report', buildReport());
   */
  hasObservers(tag?: Source): boolean {
    const { index } = this.#bus.routes;
    if (tag === undefined) return index.size > 0;
    checkTagOrClass(tag);
    return index.match(tag).length > 0;
  }

  /**
   * Subscribes an object's `@Receive` and `@Respond` methods. Twice gives the same binder.
   *
   * @example
   * const binder = Apollo.get().bind(this);
   * binder.unbind(); // on teardown
   */
  bind(target: object, options?: BindOptions): SubscriptionBinder {
    checkObject(target, 'target');
    if (options !== undefined) checkOptions(options, { signal: checkSignal, root: checkObject });
    return bind(this.#bus, target, options);
  }

  /**
   * Ends what `bind` subscribed. Harmless for an object that is not bound.
   *
   * @example
   * Apollo.get().unbind(this);
   */
  unbind(target: object): void {
    checkObject(target, 'target');
    this.#bus.bound.get(target)?.unbind();
  }

  /**
   * Whether `bind` holds the object.
   *
   * @example
   * expect(bus.isBound(cart)).toBe(false);
   */
  isBound(target: object): boolean {
    checkObject(target, 'target');
    return this.#bus.bound.get(target) !== undefined;
  }

  /**
   * Asks the tag's one responder. Rejects with its failure, or with a `RequestError`.
   *
   * @example
   * const price = await bus.request('price.get', sku, { timeout: 2000 });
   */
  request<T extends RequestTag>(
    tag: T,
    ...data: PayloadArguments<RequestOf<T>, RequestOptions>
  ): Promise<ResultOf<T>>;
  request(tag: string, data?: unknown, options?: RequestOptions): Promise<unknown> {
    return this.#bus.requests.request(tag, data, options);
  }

  /**
   * Makes a function the one that answers `request(tag)`.
   *
   * @example
   * const binder = bus.respond('price.get', (sku: string) => prices.get(sku));
   */
  respond<T extends RequestTag, Unknown = unknown>(
    tag: T,
    handler: (
      data: RequestOf<T, Unknown>,
      event: BusEvent<RequestOf<T, Unknown>>,
    ) => ResultOf<T> | PromiseLike<ResultOf<T>> | Observable<ResultOf<T>>,
  ): SubscriptionBinder {
    checkTag(tag);
    const stop = this.#bus.requests.respond(callbackHandler(tag, handler as Callback), handler);
    const binder = new SubscriptionHandle(this.#bus, stop);
    binder.add(stop);
    return binder;
  }

  /**
   * Drops receivers, responders, sticky values and waiting events. Binders, options and middleware
   * stay.
   *
   * @example
   * afterEach(() => Apollo.get().reset());
   */
  reset(): void {
    const bus = this.#bus;
    const receivers = bus.routes.receivers();
    // In one turn, so that what the teardowns send waits, and is dropped with the rest.
    bus.turns.runNow(() => {
      bus.bound.unbindAll();
      for (const receiver of receivers) receiver.unsubscribe();
      bus.dropWaiting();
    });
    bus.lanes.closeAll();
    this.removeAllStickyEvents();
  }

  #awaited(tag: Tag, data: unknown): Envelope {
    return createEnvelope(tag, data, false, this.#bus.settings.rejectWith);
  }

  /** @internal */
  get [PORT](): Port {
    return createPort(this.#bus);
  }

  /** @internal Keeps Vue from proxying a bus; a proxy could not reach its #private fields. */
  get __v_skip(): boolean {
    return true;
  }

  /** @internal The shared bus may come from another copy of the package. */
  static [Symbol.hasInstance](value: unknown): boolean {
    const isBus = this === Apollo && typeof value === 'object' && value !== null && PORT in value;
    return isBus || Function.prototype[Symbol.hasInstance].call(this, value);
  }
}

/** The shortcut shows nothing to watchers, so each tag must qualify for it anew when one comes. */
function watch(bus: Bus, events: Observable<BusEvent>): Observable<BusEvent> {
  return new Observable((observer) => {
    bus.routes.forgetStarts();
    return events.subscribe(observer);
  });
}

function tagOf(event: object): EventClass {
  const prototype = typeof event === 'object' && event && (Object.getPrototypeOf(event) as object);
  const type = prototype && prototype.constructor;
  check(typeof type === 'function' && type !== Object, 'event', 'an instance of a class');
  return type as EventClass;
}
