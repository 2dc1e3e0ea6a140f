import type { Observable } from 'rxjs';
import { bind } from '../binding/bind.js';
import { subscribe } from '../binding/subscribe.js';
import { subscriberClassOf } from '../binding/subscriber-classes.js';
import type { SubscriptionBinder } from '../binding/subscription-binder.js';
import type { Bus } from '../bus-state.js';
import { request, type AskElsewhere, type RequestOptions } from '../bus/requests.js';
import type { Route } from '../bus/route.js';
import { routeOf } from '../bus/routes.js';
import { outsideContext } from '../delivery/async-context.js';
import {
  completionOf,
  createEnvelope,
  type CarriedEvent,
  type Outcome,
} from '../delivery/envelope.js';
import { callbackHandler, type Callback, type Handler } from '../delivery/handler.js';
import type { Tags } from '../delivery/options.js';
import { fail, warn } from '../delivery/report.js';
import type { BusWarning } from '../delivery/settings.js';
import { endTurn } from '../delivery/turns.js';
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
  send(tag: Tag, data: unknown, sticky: boolean, origin: object): void;
  /** The handlers' failures reject the promise as an `AggregateError`, and skip `onError`. */
  sendAsync(tag: Tag, data: unknown, sticky: boolean, origin: object): Promise<Outcome>;
  request(tag: string, data: unknown, options: RequestOptions, origin: object): Promise<unknown>;
  /** Tells `onError`. */
  report(error: unknown, receiver: string, tag: Tag, data?: unknown, origin?: object): void;
  /** Tells `onWarning`, every time. */
  warn(warning: BusWarning): void;
  /** Subscribes a link: inline and first, before a handler has changed or stopped the event. */
  link(tags: Tags, send: (data: unknown, event: CarriedEvent) => unknown): SubscriptionBinder;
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
  readonly responders: ReadonlyMap<string, unknown>;
  /** The tag of each responder that comes or goes. */
  readonly responderChanges: Observable<string>;
  /** Keeps back events and requests, for receivers yet to come, until the result is called. */
  hold(): () => void;
  /** Subscribes a class's handlers, to be called on an instance that each event gets for itself. */
  bindEach(prototype: object, instanceFor: (event: BusEvent) => unknown): SubscriptionBinder;
}

/** The key of a bus's port. */
export const PORT: unique symbol = /* @__PURE__ */ Symbol.for('apollo-rxbus.port');

export function createPort(bus: Bus): Port {
  const port: Port = {
    send: (...event) => outsideContext(() => bus.next(createEnvelope(...event))),
    sendAsync(...event) {
      const envelope = createEnvelope(...event);
      const completion = completionOf(envelope, 'all');
      outsideContext(() => bus.next(envelope));
      return completion.then(() => envelope.outcome);
    },
    request: (...event) => outsideContext(() => request(bus, ...event)),
    report(error, receiver, tag, data, origin) {
      const tell = (): void => fail(bus, createEnvelope(tag, data, false, origin), receiver, error);
      if (origin) outsideContext(tell);
      else tell();
    },
    warn: (warning) => warn(bus, warning),
    link(tags, send) {
      const options = { observeOn: 'immediate', priority: Infinity } as const;
      const handler = callbackHandler(tags, send as Callback, options);
      return subscribe(bus, { ...handler, kind: 'link' }, send);
    },
    receiverTags: () => [...bus.index.keys()].filter((tag) => isHeard(bus.index.get(tag)!)),
    hasReceiver: (tag) => isHeard(routeOf(bus, tag)),
    isWatched: () => bus.observed,
    receiverChanges: bus.receiverChanges,
    forwardRequests: (askElsewhere) => (bus.askElsewhere = askElsewhere),
    responders: bus.responders,
    responderChanges: bus.responderChanges,
    hold() {
      let isHeld = true;
      bus.holds++;
      bus.busy = true;
      return () => {
        if (!isHeld) return;
        isHeld = false;
        bus.holds--;
        endTurn(bus);
      };
    },
    bindEach(prototype, instanceFor) {
      const standIn = Object.create(prototype) as object;
      const onOwnInstance = (handler: Handler): Handler => ({
        ...handler,
        takesEvent: true,
        call(_standIn, data, event) {
          const call = (instance: unknown): unknown => handler.call(instance as never, data, event);
          const instance = instanceFor(event);
          return isThenable(instance) ? instance.then(call) : call(instance);
        },
      });
      const { methods } = subscriberClassOf(bus, standIn);
      const wrapped = methods.map((handlers) => handlers.map(onOwnInstance));
      return bind(bus, standIn, {}, { methods: wrapped, extensions: [] });
    },
  };
  return Object.assign(port, { [Symbol.iterator]: () => asFirstPort(port, bus).values() });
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
