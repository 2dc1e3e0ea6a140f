import type { Observable } from 'rxjs';
import { bind } from '../binding/bind.js';
import { addReceiver, subscribe } from '../binding/subscribe.js';
import type { SubscriberClass } from '../binding/subscriber-classes.js';
import { SubscriptionHandle, type SubscriptionBinder } from '../binding/subscription-handle.js';
import type { Bus } from '../bus-state.js';
import { deliver } from '../bus/deliver.js';
import type { AskElsewhere, RequestOptions } from '../bus/requests.js';
import { inDeliveryOrder, type Route } from '../bus/route.js';
import { outsideContext, setEmptyContext, type AsyncContext } from '../delivery/async-context.js';
import type { CarriedEvent } from '../delivery/carried-event.js';
import {
  completionOf,
  createEnvelope,
  type Carried,
  type Envelope,
  type Outcome,
} from '../delivery/envelope.js';
import { callbackHandler, type Callback, type Handler } from '../delivery/handler.js';
import type { Tags } from '../delivery/options.js';
import type { Receiver } from '../delivery/receiver.js';
import { fail, warn } from '../delivery/report.js';
import type { BusWarning, Settings } from '../delivery/settings.js';
import type { BusEvent, Tag } from '../event.js';
import { isThenable } from '../support/promises.js';

/**
 * The little that our other entry points need beyond the bus's public methods. They may meet a bus
 * from another copy of the package, so these members only ever grow.
 *
 * `origin` is a bridge's own note of where something came from. It makes the event `remote`,
 * and comes back as the event's `origin`.
 */
export interface Port {
  send(tag: Tag, data: unknown, sticky: boolean, origin: object, carried?: Carried): void;
  /** The handlers' failures reject the promise as an `AggregateError`, and skip `onError`. */
  sendAsync(
    tag: Tag,
    data: unknown,
    sticky: boolean,
    origin: object,
    carried?: Carried,
  ): Promise<Outcome>;
  request(
    tag: string,
    data: unknown,
    options: RequestOptions,
    origin: object,
    carried?: Carried,
  ): Promise<unknown>;
  /**
   * Calls these durable receivers with an event from a store, in no sender's context. It rejects
   * with the first failure, which skips `onError`. `around` may enter a context of its own.
   */
  deliverStored(
    receivers: Receiver[],
    tag: Tag,
    data: unknown,
    carried: Carried,
    around?: (deliver: () => void) => void,
  ): Promise<Outcome>;
  /** Subscribes a store's link. It runs before every other, which may stop the event. */
  linkStore: Port['link'];
  /** Takes each open store's test of whether it keeps a tag. */
  readonly stores: Set<(tag: Tag) => boolean>;
  /** Takes listeners for the sends that async hooks delay. */
  readonly onDelay: Set<(sent: Promise<unknown>) => void>;
  /** Makes `drain` wait, and name `name`, until the result is called. */
  openCall(name: string): () => void;
  /** The names that `drain` is waiting for. */
  atWork(): string[];
  /** The bus's options as they are now. */
  settings(): Settings;
  /** Every open receiver, links and views' handlers included. */
  receivers(): Receiver[];
  /** Tells `onError`. */
  report(
    error: unknown,
    receiver: string,
    tag: Tag,
    data?: unknown,
    origin?: object,
    carried?: Carried,
  ): void;
  /** Replaces the context in which events from elsewhere run. */
  setEmptyContext?(context: AsyncContext): void;
  /** Tells `onWarning`, every time. */
  warn(warning: BusWarning): void;
  /** Subscribes a link: inline and first, before a handler has changed or stopped the event. */
  link(
    tags: Tags,
    send: (data: unknown, event: CarriedEvent) => unknown,
    name?: string,
  ): SubscriptionBinder;
  /** The tags, patterns and classes of the receivers that are not links. */
  receiverTags(): Tag[];
  /** Whether a receiver that is no link matches a sent tag. */
  hasReceiver(tag: Tag): boolean;
  /** Whether `events` has a subscriber. */
  isWatched(): boolean;
  /** Tells that a receiver has come or gone, in the middle of its `bind` or `unbind`. */
  readonly receiverChanges: Observable<void>;
  /** Sets what takes the requests that have no responder on this bus. */
  forwardRequests(askElsewhere: AskElsewhere | undefined): void;
  /** Keyed by the tags that have a responder on this bus. */
  readonly responders: ReadonlyMap<string, { readonly handler: Handler }>;
  /** The tag of each responder that comes or goes. */
  readonly responderChanges: Observable<string>;
  /** Keeps back events and requests, for receivers yet to come, until the result is called. */
  hold(): () => void;
  /** Subscribes a class's handlers, to be called on an instance that each event gets for itself. */
  bindEach(prototype: object, instanceFor: (event: BusEvent) => unknown): SubscriptionBinder;
  /** What `bind` would subscribe for an object. */
  classOf(target: object): SubscriberClass;
  /** Binds an object with these handlers in place of its own. */
  bindAs(target: object, type: SubscriberClass): SubscriptionBinder;
}

/** The key of a bus's port. */
export const PORT: unique symbol = /* @__PURE__ */ Symbol.for('apollo-rxbus.port');

export function createPort(bus: Bus): Port {
  const { routes, requests, turns, activity } = bus;
  const port: Port = {
    send(tag, data, sticky, origin, carried) {
      const envelope = createEnvelope(tag, data, sticky, undefined, origin, { ...carried });
      outsideContext(() => bus.next(envelope));
    },
    sendAsync(tag, data, sticky, origin, carried) {
      const envelope = createEnvelope(tag, data, sticky, 'all', origin, { ...carried });
      return outcomeOf(envelope, () => bus.next(envelope));
    },
    request: (...event) => outsideContext(() => requests.request(...event)),
    deliverStored(receivers, tag, data, carried, around = (deliver) => deliver()) {
      const details = { attempt: 1, ...carried };
      const envelope = createEnvelope(tag, data, false, 'first', undefined, details);
      envelope.order = bus.order;
      const job = (): void => deliver(bus, envelope, inDeliveryOrder(receivers), 0, true);
      return outcomeOf(envelope, () => around(() => turns.runInOrder(job)));
    },
    linkStore(tags, send, name) {
      const binder = new SubscriptionHandle(bus);
      // Of equal priorities, the lower order goes first.
      addReceiver(bus, linkHandler(tags, send, name), send, binder, -++bus.order);
      return binder;
    },
    stores: bus.stores,
    onDelay: bus.hooks.onDelay,
    openCall(name) {
      const work = activity.open(name);
      return () => activity.close(work);
    },
    atWork: () => activity.atWork(),
    settings: () => bus.settings,
    receivers: () => [...routes.receivers(), ...bus.tagless],
    report(error, receiver, tag, data, origin, carried) {
      const envelope = createEnvelope(tag, data, false, undefined, origin, carried);
      const tell = (): void => fail(bus, envelope, receiver, error);
      if (origin) outsideContext(tell);
      else tell();
    },
    setEmptyContext,
    warn: (warning) => warn(bus, warning),
    link: (tags, send, name) => subscribe(bus, linkHandler(tags, send, name), send),
    receiverTags: () => [...routes.index.keys()].filter((tag) => isHeard(routes.index.get(tag)!)),
    hasReceiver: (tag) => isHeard(routes.of(tag)),
    isWatched: () => bus.observed,
    receiverChanges: bus.receiverChanges,
    forwardRequests: (askElsewhere) => (requests.askElsewhere = askElsewhere),
    responders: requests.responders,
    responderChanges: requests.responderChanges,
    hold: () => turns.pause(),
    classOf: (target) => bus.classes.of(target),
    bindAs: (target, type) => bind(bus, target, {}, type),
    bindEach(prototype, instanceFor) {
      const standIn = Object.create(prototype) as object;
      const forEach =
        (call: Handler['call']): Handler['call'] =>
        (_standIn, data, event) => {
          const callOn = (instance: unknown): unknown => call(instance as never, data, event);
          const instance = instanceFor(event);
          return isThenable(instance) ? instance.then(callOn) : callOn(instance);
        };
      const onOwnInstance = (handler: Handler): Handler => ({
        ...handler,
        takesEvent: true,
        call: forEach(handler.call),
        callUnfiltered: forEach(handler.callUnfiltered),
      });
      const { methods } = bus.classes.of(standIn);
      const wrapped = methods.map((handlers) => handlers.map(onOwnInstance));
      return bind(bus, standIn, {}, { methods: wrapped, extensions: [] });
    },
  };
  return Object.assign(port, { [Symbol.iterator]: () => asFirstPort(port, requests).values() });
}

function linkHandler(...[tags, send, name]: Parameters<Port['link']>): Handler {
  const options = { observeOn: 'immediate', priority: Infinity, isolated: false } as const;
  const handler = callbackHandler(tags, send as Callback, options);
  return { ...handler, name: name ?? handler.name, kind: 'link' };
}

function outcomeOf(envelope: Envelope, send: () => void): Promise<Outcome> {
  const completion = completionOf(envelope);
  outsideContext(send);
  return completion.then(() => envelope.outcome);
}

function isHeard({ receivers }: Route): boolean {
  return receivers.some(({ isClosed, handler }) => !isClosed && handler.kind !== 'link');
}

type Event = Parameters<Port['send']>;

/** The first port was a list of a state and five functions, which a bridge of its time reads. */
function asFirstPort(port: Port, state: object): unknown[] {
  return [
    state,
    (...event: Event) => event,
    (_state: object, event: Event) => port.send(...event),
    (_state: object, event: Event) => port.sendAsync(...event),
    (_state: object, ...request: Parameters<Port['request']>) => port.request(...request),
    (_state: object, [tag, data, , origin]: Event, receiver: string, error: unknown) =>
      port.report(error, receiver, tag, data, origin),
  ];
}
