import type { Handler } from '../delivery/handler.js';
import type { Receiver } from '../delivery/receiver.js';

/** Neighbours in a route that share a handler, and so are instances of one class. */
export interface Instances {
  readonly plainCall: undefined;
  readonly isClosed: false;
  readonly members: Receiver[];
  readonly targets: object[];
}

/** What the shortcut calls in one go. */
export type Step = Receiver | Instances;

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

/** The open receivers, with each run of instances as one step. */
export function groupInstances(receivers: Receiver[]): Step[] {
  const steps: Step[] = [];
  for (let start = 0, end = 1; start < receivers.length; start = end++) {
    const first = receivers[start]!;
    if (first.isClosed) continue;
    while (end < receivers.length && areInstances(first, receivers[end]!)) end++;
    if (end === start + 1) {
      steps.push(first);
    } else {
      const members = receivers.slice(start, end).filter(({ isClosed }) => !isClosed);
      steps.push({
        plainCall: undefined,
        isClosed: false,
        members,
        targets: members.map(({ target }) => target!),
      });
    }
  }
  return steps;
}

export function areInstances(a: Receiver, b: Receiver): boolean {
  return a.handler === b.handler && a.handler.callAll !== undefined;
}
