import type { Bus } from '../bus-state.js';
import { call } from '../delivery/call.js';
import { createEnvelope } from '../delivery/envelope.js';
import { callbackHandler, type Callback } from '../delivery/handler.js';
import { afterCall, waitIfNeeded } from '../delivery/inbox.js';
import type { Receiver } from '../delivery/receiver.js';
import { addReceiver, needsStart, start } from './subscribe.js';
import type { ExtensionContext } from './subscriber-binder.js';
import type { SubscriberClass } from './subscriber-classes.js';
import { SubscriptionHandle } from './subscription-handle.js';

export interface BindOptions {
  /** Unbinds when it aborts. */
  signal?: AbortSignal | undefined;
  /** For a view: the element to look in. An element is its own root. */
  root?: object | undefined;
}

/** Binds an object whole or not at all. Binding it again gives the same binder. */
export function bind(
  bus: Bus,
  target: object,
  options: BindOptions | undefined,
  type?: SubscriberClass,
): SubscriptionHandle {
  const receivers: Receiver[] = [];
  let binder = bus.bound.get(target);
  if (!binder) {
    const { methods, extensions } = type ?? bus.classes.of(target);
    binder = new SubscriptionHandle(bus, target);
    try {
      // Counted loops, as `for of` is slow until the engine has warmed up.
      for (let method = 0; method < methods.length; method++) {
        const handlers = methods[method]!;
        const order = ++bus.order;
        for (let at = 0; at < handlers.length; at++) {
          const handler = handlers[at]!;
          if (handler.kind === 'respond') {
            binder.add(bus.requests.respond(handler, target));
          } else {
            const receiver = addReceiver(bus, handler, target, binder, order);
            if (needsStart(handler)) receivers.push(receiver);
          }
        }
      }
      for (let at = 0; at < extensions.length; at++) {
        extensions[at]!.bind(target as never, contextFor(bus, binder, options?.root));
      }
    } catch (error) {
      binder.unbind();
      throw error;
    }
  }
  if (options || receivers.length > 0) start(bus, receivers, binder, options?.signal);
  return binder;
}

function contextFor(
  bus: Bus,
  binder: SubscriptionHandle,
  root: object | undefined,
): ExtensionContext {
  return {
    binder,
    root,
    receiver(name, callback, options) {
      // With no tags, it is in no route.
      const handler = { ...callbackHandler(name, callback as Callback, options), name, tags: [] };
      const ownBinder = new SubscriptionHandle(bus);
      const receiver = addReceiver(bus, handler, callback, ownBinder);
      bus.tagless.add(receiver);
      ownBinder.add(() => bus.tagless.delete(receiver));
      binder.add(ownBinder);
      return (tag, data) =>
        bus.turns.runNow(() => {
          const envelope = createEnvelope(tag, data);
          if (receiver.isClosed || waitIfNeeded(receiver, envelope)) return;
          afterCall(receiver, envelope, call(receiver, envelope, true));
        });
    },
  };
}
