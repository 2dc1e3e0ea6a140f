import { map, Observable, type SchedulerLike, type Subject } from 'rxjs';
import { checkSignal } from './abort.js';
import {
  check,
  checkBoolean,
  checkDuration,
  checkObject,
  checkTag,
  checkTagOrClass,
  readOptions,
} from './arguments.js';
import { iterate, observe } from './binding/streams.js';
import type { SubscriberBinder } from './binding/subscriber-binder.js';
import type { SubscriptionBinder } from './binding/subscription-binder.js';
import { Subscriptions, type BindOptions } from './binding/subscriptions.js';
import { TagSubject } from './binding/tag-subject.js';
import { EventSubject } from './bus/event-subject.js';
import type { RequestOptions } from './bus/requests.js';
import type { StickyChange } from './bus/sticky-values.js';
import { classOf } from './classes.js';
import { Envelope } from './delivery/envelope.js';
import { passes } from './delivery/filter.js';
import { callbackHandler, type Callback } from './delivery/handler.js';
import { filterFor, type OfType, type Passing } from './delivery/of-type.js';
import type { OnOptions, Tags } from './delivery/options.js';
import { changeSettings, type ApolloOptions } from './delivery/settings.js';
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
import { createPort, PORT, type Port } from './port.js';
import { realmWide } from './realm.js';

const BIND_RULES = { signal: checkSignal, root: checkObject };

let shared: Apollo | undefined;

/** An event bus. */
export class Apollo {
  readonly #subject = new EventSubject();
  readonly #subscriptions = new Subscriptions(this.#subject);

  /** Every event. Watching is not receiving. */
  readonly events: Observable<BusEvent> = this.#subject
    .asObservable()
    .pipe(map(({ event }) => event));
  /** The events that no receiver accepted. */
  readonly deadEvents: Observable<BusEvent> = this.#subject.deadEvents.asObservable();
  /** The stored sticky values, oldest first, then each change to them. */
  readonly stickyChanges: Observable<StickyChange> = new Observable((observer) => {
    const { services, sticky } = this.#subject;
    services.turns.runNow(() => {
      sticky.changes.subscribe(observer);
      for (const { tag, data } of sticky.list()) observer.next({ tag, data, removed: false });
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
    const { settings, lanes } = this.#subject.services;
    changeSettings(settings, options);
    if (options?.schedulers) lanes.startAfresh();
  }

  /** Adds a generated binder. Call it again for a library or a lazy area. */
  init(binder: SubscriberBinder, mainScheduler?: SchedulerLike): void {
    check(binder?.format === 1, 'binder', 'SubscriberBinderImpl.instance()');
    this.#subscriptions.classes.addBinder(binder);
    if (mainScheduler) this.configure({ schedulers: { main: mainScheduler } });
  }

  send<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>>): void;
  send(tag: string, data?: unknown): void {
    checkTag(tag);
    this.#subject.send(tag, data, false);
  }

  /** Sends, and stores the payload for receivers that come later. */
  sendSticky<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>>): void;
  sendSticky(tag: string, data?: unknown): void {
    checkTag(tag);
    this.#subject.send(tag, data, true);
  }

  /** Settles when every receiver has finished. Rejects as the option `rejectWith` says. */
  sendAsync<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>>): Promise<void>;
  sendAsync(tag: string, data?: unknown): Promise<void> {
    checkTag(tag);
    const { rejectWith } = this.#subject.services.settings;
    return this.#subject.sendAndWait(new Envelope(tag, data), rejectWith);
  }

  /** Calls one receiver at a time, awaiting each. The first failure stops the rest, and rejects. */
  sendSerial<T extends EventTag>(tag: T, ...data: PayloadArguments<PayloadOf<T>>): Promise<void>;
  sendSerial(tag: string, data?: unknown): Promise<void> {
    checkTag(tag);
    return this.#subject.sendAndWait(new Envelope(tag, data), 'serial');
  }

  /** Sends with the event's class as the tag. Receivers of its base classes get it too. */
  post(event: object): void {
    this.#subject.send(tagOf(event), event, false);
  }

  postSticky(event: object): void {
    this.#subject.send(tagOf(event), event, true);
  }

  /** One tag as an RxJS `Subject`: `next` sends, and `subscribe` receives. */
  subject<T extends EventTag>(
    tag: T,
    options?: { sticky?: boolean | undefined },
  ): Subject<PayloadOf<T>> {
    checkTag(tag);
    const { sticky = false } = readOptions(options, { sticky: checkBoolean });
    return new TagSubject(this.#subscriptions, tag, sticky);
  }

  /** Resolves when no event waits and no handler's promise is open. Rejects after `timeout` ms. */
  drain(options?: { timeout?: number | undefined }): Promise<void> {
    const { timeout = 30_000 } = readOptions(options, { timeout: checkDuration });
    return this.#subject.services.activity.drain(timeout);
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
    return this.#subscriptions.on(callbackHandler(tags, handler as Callback, options), handler);
  }

  toObservable<T extends Source, Type extends OfType | undefined = undefined>(
    tags: T | readonly T[],
    ofType?: Type,
  ): Observable<Passing<Type, Received<T>>> {
    return observe(this.#subscriptions, tags, 'normal', ofType);
  }

  /** Starts with the stored values of `tags`. */
  toObservableSticky<T extends Source, Type extends OfType | undefined = undefined>(
    tags: T | readonly T[],
    ofType?: Type,
  ): Observable<Passing<Type, Received<T>>> {
    return observe(this.#subscriptions, tags, 'sticky', ofType);
  }

  /** Subscribes at once, for `for await`. Leaving the loop unsubscribes. */
  iterate<T extends Source>(
    tags: T | readonly T[],
    options?: OnOptions,
  ): AsyncIterableIterator<Received<T>> {
    return iterate(this.#subscriptions, tags, options);
  }

  /** The stored value, or `undefined` if there is none or it is not `ofType`. */
  getStickyEvent<T extends Source, Type extends OfType | undefined = undefined>(
    tag: T,
    ofType?: Type,
  ): Passing<Type, Received<T>> | undefined {
    checkTagOrClass(tag);
    const filter = filterFor(ofType);
    const stored = this.#subject.sticky.get(tag);
    return stored && (!filter || passes(filter, stored.data)) ? (stored.data as never) : undefined;
  }

  removeStickyEvent(tag: Source): void {
    checkTagOrClass(tag);
    this.#subject.sticky.remove(tag);
  }

  removeAllStickyEvents(): void {
    this.#subject.sticky.removeAll();
  }

  /** Whether anyone receives `tag`; with no tag, whether anyone receives anything. */
  hasObservers(tag?: Source): boolean {
    const { index } = this.#subject.routes;
    if (tag === undefined) return index.size > 0;
    checkTagOrClass(tag);
    return index.match(tag).length > 0;
  }

  /** Subscribes an object's `@Receive` and `@Respond` methods. Twice gives the same binder. */
  bind(target: object, options?: BindOptions): SubscriptionBinder {
    checkObject(target, 'target');
    return this.#subscriptions.bind(target, readOptions(options, BIND_RULES));
  }

  unbind(target: object): void {
    checkObject(target, 'target');
    this.#subscriptions.bound.get(target)?.unbind();
  }

  isBound(target: object): boolean {
    checkObject(target, 'target');
    return this.#subscriptions.bound.has(target);
  }

  /** Asks the tag's one responder. Rejects with its failure, or with a `RequestError`. */
  request<T extends RequestTag>(
    tag: T,
    ...data: PayloadArguments<RequestOf<T>, [options: RequestOptions]>
  ): Promise<ResultOf<T>>;
  request(tag: string, data?: unknown, options?: RequestOptions): Promise<unknown> {
    return this.#subscriptions.requests.request(tag, data, options);
  }

  respond<T extends RequestTag, Unknown = unknown>(
    tag: T,
    handler: (
      data: RequestOf<T, Unknown>,
      event: BusEvent<RequestOf<T, Unknown>>,
    ) => ResultOf<T> | PromiseLike<ResultOf<T>>,
  ): SubscriptionBinder {
    checkTag(tag);
    return this.#subscriptions.respond(callbackHandler(tag, handler as Callback), handler);
  }

  /** Drops receivers, responders, sticky values and waiting events. Binders and options stay. */
  reset(): void {
    this.#subject.dropWaitingSends();
    this.#subscriptions.unbindAll();
    // With their receivers closed, the jobs only let go of their events.
    this.#subject.services.lanes.flush();
    this.removeAllStickyEvents();
  }

  /** @internal */
  get [PORT](): Port {
    return createPort(this.#subscriptions);
  }

  /** @internal Keeps Vue from proxying a bus; a proxy could not reach its #private fields. */
  get [Symbol.toStringTag](): string {
    return 'Apollo';
  }
}

function tagOf(event: object): EventClass {
  const prototype = typeof event === 'object' && event && (Object.getPrototypeOf(event) as object);
  const type = prototype && classOf(prototype);
  check(typeof type === 'function' && type !== Object, 'event', 'an instance of a class');
  return type;
}
