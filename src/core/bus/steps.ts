import type { Handler } from '../delivery/handler.js';
import type { Receiver } from '../delivery/receiver.js';

/** Neighbours in a route that share a handler, and so are instances of one class. */
export interface Instances {
  readonly handler: Handler;
  readonly isClosed: false;
  readonly members: Receiver[];
  readonly targets: object[];
}

/** What the shortcut calls in one go. `call` and `target` are copies, so a send reads no receiver. */
export interface Step {
  /** A callback, or the generated call that takes `target`. Instances have none. */
  call: ((first: unknown, data?: unknown) => unknown) | undefined;
  /** The bound object. A callback has none. */
  readonly target: object | undefined;
  next: Step | null;
  readonly previous: Step | null;
  callee: Receiver | Instances;
}

/** A route's receivers as steps. Made together, they lie together in the processor's cache. */
export interface Chain {
  first: Step | null;
  last: Step | null;
}

/** Gives `null` if a receiver needs more than a plain inline call. */
export function chainOf(receivers: readonly Receiver[]): Chain | null {
  const chain: Chain = { first: null, last: null };
  return receivers.every((receiver) => receiver.isClosed || addStep(chain, receiver))
    ? chain
    : null;
}

/** Returns `false` if the receiver needs more than a plain inline call. */
export function addStep(chain: Chain, receiver: Receiver): boolean {
  if (!isPlain(receiver)) return false;
  const { handler, target } = receiver;
  const { last } = chain;
  if (handler.callAll !== undefined && last?.callee.handler === handler) {
    const { members, targets } = asInstances(last);
    members.push(receiver);
    targets.push(target!);
    return true;
  }
  chain.last = {
    call: (handler.tryCall ?? target) as Step['call'],
    target: handler.tryCall && target,
    next: null,
    previous: last,
    callee: receiver,
  };
  if (last === null) chain.first = chain.last;
  else last.next = chain.last;
  return true;
}

/** Returns `false` unless the receiver was alone in the last of several steps. */
export function removeLastStep(chain: Chain, receiver: Receiver): boolean {
  const { callee, previous } = chain.last!;
  if (callee !== receiver || previous === null) return false;
  chain.last = previous;
  previous.next = null;
  return true;
}

function asInstances(step: Step): Instances {
  const { callee, target } = step;
  if ('members' in callee) return callee;
  const { handler } = callee;
  step.call = undefined;
  return (step.callee = { handler, isClosed: false, members: [callee], targets: [target!] });
}

function isPlain({ handler, target }: Receiver): boolean {
  const { type, observeOn, subscribeOn, take, backpressure } = handler.options;
  return (
    !handler.takesEvent &&
    // A callback is called as it is, so nothing would test its payload.
    (typeof target === 'function' ? !handler.accepts : handler.tryCall !== undefined) &&
    (observeOn === 'main' || observeOn === 'immediate') &&
    subscribeOn === 'immediate' &&
    type !== 'sticky-remove' &&
    take === Infinity &&
    backpressure === undefined
  );
}
