import { follow } from '../delivery/call.js';
import { createEnvelope, release, type Envelope } from '../delivery/envelope.js';
import { REFUSED, type Batch } from '../delivery/handler.js';
import { failReceiver, type Receiver } from '../delivery/receiver.js';
import type { Tag } from '../event.js';
import { isThenable } from '../support/promises.js';
import { deliver, type Delivering } from './deliver.js';
import type { Instances, Step } from './steps.js';

// Most sends need only plain calls. A sticky, awaited or nested one brings its envelope. For the
// others none is made, unless a handler fails, returns a promise or refuses the payload.

export interface Shortcut extends Delivering {
  readonly order: number;
  /** Whether no receiver has closed since the shortcut began, so that none needs a look. */
  isIntact: boolean;
  /** The instances that are being called. */
  batch: InstanceBatch | undefined;
}

/** A plain send, as the rare cases need to see it. */
interface Send {
  readonly bus: Shortcut;
  readonly first: Step | null;
  readonly tag: Tag;
  readonly data: unknown;
  /** The bus's `order` when it began. */
  readonly order: number;
  readonly envelope: Envelope | undefined;
}

/** Kept short, with all that is rare in other functions, so that the engine inlines it. */
export function callSteps(
  bus: Shortcut,
  first: Step | null,
  tag: Tag,
  data: unknown,
  envelope: Envelope | undefined,
): void {
  const { order } = bus;
  bus.isIntact = true;
  for (let step = first; step !== null; step = step.next) {
    // Replays read the count. As in `deliver`, one that has left since the send is in it.
    if (envelope?.sticky && step.callee.handler.isTyped) envelope.typedTakers++;
    if (bus.isIntact !== true && step.callee.isClosed) continue;
    const { call, target } = step;
    let result: unknown;
    let hasThrown = false;
    if (call !== undefined) {
      try {
        result = target === undefined ? call(data) : call(target, data);
        if (result === undefined) continue;
      } catch (error) {
        result = error;
        hasThrown = true;
      }
    }
    const send = { bus, first, tag, data, order, envelope };
    const uncalled = finishStep(send, step, result, hasThrown);
    if (uncalled) return deliverFrom(send, uncalled);
  }
  if (envelope !== undefined) release(envelope);
}

/** Makes the shortcut, if it is under way, look at each receiver before calling it. */
export function noteClosing(bus: Shortcut): void {
  bus.isIntact = false;
  if (bus.batch) bus.batch.openUntil = 0;
}

/**
 * Deals with a step that was more than a call. Returns the receiver from which the general path
 * must go on, if any: one that refused, or the instance after one that threw.
 */
function finishStep(
  send: Send,
  { callee }: Step,
  result: unknown,
  hasThrown: boolean,
): Receiver | undefined {
  if ('members' in callee) return callInstances(send, callee);
  if (hasThrown) failReceiver(callee, envelopeOf(send), result);
  else if (result === REFUSED) return callee;
  else followIfPromise(send, callee, result);
  return undefined;
}

/** Calls them in the loop that the generator wrote, where the engine can inline their method. */
function callInstances(send: Send, { handler, members, targets }: Instances): Receiver | undefined {
  const batch = (send.bus.batch = new InstanceBatch(send, members, targets));
  try {
    handler.callAll!(batch as Batch<never>, send.data as never);
  } catch (error) {
    // Before the first call it was the filter that threw, as it will again.
    if (batch.at > 0) failReceiver(members[batch.at - 1]!, envelopeOf(send), error);
  } finally {
    send.bus.batch = undefined;
  }
  return members[batch.at];
}

class InstanceBatch implements Batch<object> {
  at = 0;
  /** The members before this place are known to be open. */
  openUntil = 0;
  // Declared only, as a field that starts out `undefined` would cost a type check at each read.
  declare readonly send: Send;
  declare readonly members: readonly Receiver[];
  declare readonly targets: readonly object[];

  constructor(send: Send, members: readonly Receiver[], targets: readonly object[]) {
    if (send.bus.isIntact) this.openUntil = members.length;
    this.send = send;
    this.members = members;
    this.targets = targets;
  }

  next(): object | undefined {
    return this.at < this.openUntil ? this.targets[this.at++] : this.nextOpen();
  }

  returned(result: unknown): void {
    if (result !== undefined) followIfPromise(this.send, this.members[this.at - 1]!, result);
  }

  nextOpen(): object | undefined {
    while (this.members[this.at]?.isClosed) this.at++;
    return this.targets[this.at++];
  }
}

/** Leaves the rest to the general path, which knows what a refusal means. */
function deliverFrom(send: Send, uncalled: Receiver): void {
  const receivers: Receiver[] = [];
  for (let step = send.first; step !== null; step = step.next) {
    if ('members' in step.callee) for (const each of step.callee.members) receivers.push(each);
    else receivers.push(step.callee);
  }
  const envelope = envelopeOf(send);
  envelope.order = send.order;
  // `callSteps` counted its step in advance, and `deliver` counts it again if it accepts.
  if (envelope.sticky && uncalled.handler.isTyped) envelope.typedTakers--;
  let at = 0;
  for (; receivers[at] !== uncalled; at++)
    if (receivers[at]!.handler.isTyped) envelope.typedTakers++;
  deliver(send.bus, envelope, receivers, at, at > 0);
}

function followIfPromise(send: Send, receiver: Receiver, result: unknown): void {
  try {
    if (isThenable(result)) follow(receiver, envelopeOf(send), result);
  } catch (error) {
    failReceiver(receiver, envelopeOf(send), error);
  }
}

function envelopeOf({ envelope, tag, data }: Send): Envelope {
  return envelope ?? createEnvelope(tag, data);
}
