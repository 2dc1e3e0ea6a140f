import { follow } from '../delivery/call.js';
import { Envelope } from '../delivery/envelope.js';
import { REFUSED, type Batch, type Handler } from '../delivery/handler.js';
import { failReceiver, type Receiver } from '../delivery/receiver.js';
import { endTurn } from '../delivery/turns.js';
import type { Tag } from '../event.js';
import { isThenable } from '../promises.js';
import { deliver, type Delivering } from './deliver.js';

/** Whether a handler needs only a plain inline call. A callback then needs no `tryCall`. */
export function isPlain(handler: Handler, isCallback: boolean): boolean {
  const { type, observeOn, subscribeOn, take, backpressure } = handler.options;
  return (
    !handler.takesEvent &&
    (isCallback ? !handler.accepts : handler.tryCall !== undefined) &&
    (observeOn === 'main' || observeOn === 'immediate') &&
    subscribeOn === 'immediate' &&
    type !== 'sticky-remove' &&
    take === Infinity &&
    backpressure === undefined
  );
}

/**
 * Calls receivers that need only a plain inline call. Most sends are such, and then no envelope is
 * made unless a handler fails, returns a promise or refuses the payload.
 */
export function callPlainly(
  bus: Delivering & { readonly order: number },
  receivers: readonly Receiver[],
  tag: Tag,
  data: unknown,
  stored?: Envelope,
): void {
  const { order } = bus;
  const end = receivers.length;
  let isAccepted = false;
  let typedTakers = 0;
  bus.busy = true;
  try {
    for (let at = 0; at < end; at++) {
      const receiver = receivers[at]!;
      const { plainCallback, handler } = receiver;
      try {
        if (plainCallback !== undefined) {
          isAccepted = true;
          const result = plainCallback(data);
          if (result !== undefined) followIfPromise(receiver, tag, data, stored, result);
        } else if (!receiver.isClosed) {
          const result = handler.tryCall!(receiver.target as never, data as never);
          if (result !== undefined) {
            if (result === REFUSED) {
              // What a refusal means is for the general path to say.
              const envelope = Object.assign(stored ?? new Envelope(tag, data), {
                order,
                typedTakers,
              });
              return deliver(bus, envelope, receivers, at, isAccepted);
            }
            followIfPromise(receiver, tag, data, stored, result);
          }
          isAccepted = true;
          if (handler.isTyped) typedTakers = 1;
          if (at + 1 < end && receivers[at + 1]!.handler === handler) {
            at = callInstances(new Instances(receivers, at + 1, end, tag, stored), data) - 1;
          }
        }
      } catch (error) {
        isAccepted = true;
        if (handler.isTyped) typedTakers = 1;
        failReceiver(receiver, stored ?? new Envelope(tag, data), error);
      }
    }
    if (stored) stored.typedTakers = typedTakers;
  } finally {
    endTurn(bus);
  }
}

function followIfPromise(
  receiver: Receiver,
  tag: Tag,
  data: unknown,
  stored: Envelope | undefined,
  result: unknown,
): void {
  if (isThenable(result)) follow(receiver, stored ?? new Envelope(tag, data), result);
}

/** Calls them in the loop that the generator wrote, until one throws. Returns the next place. */
function callInstances(instances: Instances, data: unknown): number {
  try {
    instances.handler.callAll!(instances as Batch<never>, data as never);
  } catch (error) {
    failReceiver(instances.receivers[instances.at - 1]!, instances.envelopeOf(data), error);
  }
  return instances.at;
}

/** Neighbours in a route that share a handler, and so are instances of one class. */
class Instances implements Batch<object> {
  readonly handler: Handler;

  constructor(
    readonly receivers: readonly Receiver[],
    public at: number,
    readonly end: number,
    readonly tag: Tag,
    readonly stored: Envelope | undefined,
  ) {
    this.handler = receivers[at]!.handler;
  }

  next(): object | undefined {
    while (this.at < this.end && this.receivers[this.at]!.handler === this.handler) {
      const { target } = this.receivers[this.at++]!;
      if (target !== undefined) return target;
    }
    return undefined;
  }

  returned(result: unknown, data: unknown): void {
    if (result !== undefined && isThenable(result)) {
      follow(this.receivers[this.at - 1]!, this.envelopeOf(data), result);
    }
  }

  envelopeOf(data: unknown): Envelope {
    return this.stored ?? new Envelope(this.tag, data);
  }
}
