import { follow } from '../delivery/call.js';
import { createEnvelope, type Envelope } from '../delivery/envelope.js';
import { REFUSED, type Batch } from '../delivery/handler.js';
import { failReceiver, type Receiver } from '../delivery/receiver.js';
import { endTurn } from '../delivery/turns.js';
import type { Tag } from '../event.js';
import { isThenable } from '../promises.js';
import { deliver, type Delivering } from './deliver.js';
import type { Instances, Step } from './steps.js';

// Most sends need only plain calls. For those no envelope is made, unless a handler fails, returns
// a promise or refuses the payload.

type Bus = Delivering & { readonly order: number };

/** A plain send, as the rare cases need to see it. */
interface Send {
  readonly bus: Bus;
  readonly steps: readonly Step[];
  readonly tag: Tag;
  readonly data: unknown;
  /** The bus's `order` when it began. */
  readonly order: number;
  readonly stored: Envelope | undefined;
}

/** Kept short, with all that is rare in other functions, so that the engine inlines it. */
export function callPlainly(
  bus: Bus,
  steps: readonly Step[],
  tag: Tag,
  data: unknown,
  stored: Envelope | undefined,
): void {
  const { order } = bus;
  bus.busy = true;
  try {
    for (let at = 0, end = steps.length; at < end; at++) {
      const step = steps[at] as Receiver;
      const { plainCall } = step;
      let result: unknown;
      let hasThrown = false;
      if (plainCall !== undefined) {
        const { plainTarget } = step;
        try {
          result = plainTarget === undefined ? plainCall(data) : plainCall(plainTarget, data);
          if (result === undefined) continue;
        } catch (error) {
          result = error;
          hasThrown = true;
        }
      } else if (step.isClosed) {
        continue;
      }
      if (!goesOn({ bus, steps, tag, data, order, stored }, step, result, hasThrown)) return;
    }
  } finally {
    endTurn(bus);
  }
}

/** Deals with a step that was more than a call. Returns `false` if the event has been seen to. */
function goesOn(send: Send, step: Step, result: unknown, hasThrown: boolean): boolean {
  if ('members' in step) return callInstances(send, step);
  if (hasThrown) failReceiver(step, envelopeOf(send), result);
  else if (result === REFUSED) return deliverFrom(send, step);
  else followIfPromise(send, step, result);
  return true;
}

/** Calls them in the loop that the generator wrote, where the engine can inline their method. */
function callInstances(send: Send, { members, targets }: Instances): boolean {
  const batch = new InstanceBatch(send, members, targets);
  try {
    members[0]!.handler.callAll!(batch as Batch<never>, send.data as never);
  } catch (error) {
    // Before the first call it was the filter that threw, as it will again.
    if (batch.at > 0) failReceiver(members[batch.at - 1]!, envelopeOf(send), error);
  }
  return batch.at >= members.length || deliverFrom(send, members[batch.at]!);
}

class InstanceBatch implements Batch<object> {
  at = 0;
  // Declared only, as a field that starts out `undefined` would cost a type check at each read.
  declare readonly bus: Bus;
  declare readonly order: number;
  declare readonly send: Send;
  declare readonly members: readonly Receiver[];
  declare readonly targets: readonly object[];

  constructor(send: Send, members: readonly Receiver[], targets: readonly object[]) {
    this.bus = send.bus;
    this.order = send.order;
    this.send = send;
    this.members = members;
    this.targets = targets;
  }

  next(): object | undefined {
    // Closing a receiver moves the bus's `order` on.
    if (this.bus.order !== this.order) this.skipClosed();
    return this.targets[this.at++];
  }

  returned(result: unknown): void {
    if (result !== undefined) followIfPromise(this.send, this.members[this.at - 1]!, result);
  }

  skipClosed(): void {
    while (this.members[this.at]?.isClosed) this.at++;
  }
}

/** Leaves the rest to the general path, which knows what a refusal means. */
function deliverFrom(send: Send, first: Receiver): false {
  const receivers: Receiver[] = [];
  for (const step of send.steps) {
    if ('members' in step) for (const member of step.members) receivers.push(member);
    else receivers.push(step);
  }
  const at = receivers.indexOf(first);
  const envelope = envelopeOf(send);
  envelope.order = send.order;
  const passed = receivers.slice(0, at).filter((it) => !it.isClosed || it.closedAt > send.order);
  envelope.typedTakers = passed.filter(({ handler }) => handler.isTyped).length;
  deliver(send.bus, envelope, receivers, at, passed.length > 0);
  return false;
}

function followIfPromise(send: Send, receiver: Receiver, result: unknown): void {
  try {
    if (isThenable(result)) follow(receiver, envelopeOf(send), result);
  } catch (error) {
    failReceiver(receiver, envelopeOf(send), error);
  }
}

function envelopeOf({ stored, tag, data }: Send): Envelope {
  return stored ?? createEnvelope(tag, data);
}
