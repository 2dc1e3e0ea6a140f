import type { Handler } from '../delivery/handler.js';
import type { Receiver } from '../delivery/receiver.js';

/** One receiver of a route, with copies of what a send needs, so that it reads nothing else. */
export interface Step {
  /** A callback, or the generated call that takes `target`. None if the call needs the event. */
  readonly call: ((first: unknown, data?: unknown) => unknown) | undefined;
  /** The bound object. A callback has none. */
  readonly target: object | undefined;
  /** The payload's test, unless the step before has made it. */
  readonly test: ((data: unknown) => boolean) | undefined;
  next: Step | null;
  readonly previous: Step | null;
  readonly receiver: Receiver;
  /** All of the route's, for the general path to go on with. */
  readonly receivers: readonly Receiver[];
}

/** A route's receivers as steps. Made together, they lie together in the processor's cache. */
export interface Chain {
  first: Step | null;
  last: Step | null;
}

export function chainOf(receivers: readonly Receiver[]): Chain {
  const chain: Chain = { first: null, last: null };
  for (const receiver of receivers) if (!receiver.isClosed) addStep(chain, receiver, receivers);
  return chain;
}

export function addStep(chain: Chain, receiver: Receiver, receivers: readonly Receiver[]): void {
  const { bus, handler, target } = receiver;
  const { last } = chain;
  const isCallback = typeof target === 'function';
  const needsEvent = handler.takesEvent || bus.hooks.receivers.length > 0;
  const test = last && isTestedBy(last, handler) ? undefined : handler.accepts;
  chain.last = {
    call: needsEvent ? undefined : ((isCallback ? target : handler.call) as Step['call']),
    target: isCallback ? undefined : target,
    test: handler.isDirect ? test : leaveToDeliver,
    next: null,
    previous: last,
    receiver,
    receivers,
  };
  if (last === null) chain.first = chain.last;
  else last.next = chain.last;
}

/** Returns `false` unless the receiver was the last of several steps. */
export function removeLastStep(chain: Chain, receiver: Receiver): boolean {
  const { previous } = chain.last!;
  if (chain.last!.receiver !== receiver || previous === null) return false;
  chain.last = previous;
  previous.next = null;
  return true;
}

const leaveToDeliver = (): boolean => false;

/** A call can change a payload's keys, but not its type or class. */
function isTestedBy({ receiver }: Step, { accepts, expects }: Handler): boolean {
  return receiver.handler.accepts === accepts && !expects?.some(({ keys }) => keys);
}
