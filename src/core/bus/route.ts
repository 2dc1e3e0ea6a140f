import type { Receiver } from '../delivery/receiver.js';
import { addStep, chainOf, removeLastStep, type Chain } from './steps.js';

/**
 * The receivers of one tag. Nobody changes places in its array, so a delivery that is under way
 * can go on with the array that it has. A closed receiver stays until a sweep makes a new array.
 */
export interface Route {
  receivers: Receiver[];
  /** The shortcut's steps, made when a send first looks. */
  chain: Chain | undefined;
  closedCount: number;
  /** The length at which it is next searched for a leak. */
  leakCheckAt: number;
  /** Whether the receivers are in delivery order, with each method once. */
  isOrdered: boolean;
  /** The bus's `patternVersion` at which it was last found to be all that its tag reaches. */
  completeAt: number;
  /** Whether a known start or a merged route may rest on it, and so must hear of a change. */
  isRemembered: boolean;
}

export function createRoute(receivers: Receiver[]): Route {
  return {
    completeAt: -1,
    chain: undefined,
    receivers,
    closedCount: 0,
    leakCheckAt: 0,
    isOrdered: true,
    isRemembered: false,
  };
}

export function chainFor(route: Route): Chain {
  route.isRemembered = true;
  return (route.chain ??= chainOf(route.receivers));
}

// Components come and go at the end of a route, so there its chain is mended and not made anew.
// That is never done while the bus is busy, as a send may be walking it.

export function append(route: Route, receiver: Receiver, isBusy: boolean): void {
  const { receivers, chain } = route;
  if (!isBefore(receivers[receivers.length - 1]!, receiver)) {
    route.isOrdered = false;
    route.completeAt = -1;
  }
  receivers.push(receiver);
  if (isBusy) route.chain = undefined;
  else if (chain) addStep(chain, receiver, receivers);
}

export function remove(route: Route, receiver: Receiver, isBusy: boolean): void {
  const { receivers, chain } = route;
  const isLast = receivers[receivers.length - 1] === receiver && !isBusy;
  if (isLast) receivers.pop();
  else route.closedCount++;
  if (!isLast || !chain || !removeLastStep(chain, receiver)) route.chain = undefined;
  // Sweeping once half have left keeps the cost for each constant.
  if (route.closedCount > receivers.length / 2) {
    route.receivers = receivers.filter(isOpen);
    route.closedCount = 0;
    route.chain = undefined;
  }
}

/** Higher priority first, then the order of subscribing; each method once. */
export function inDeliveryOrder(receivers: Receiver[]): Receiver[] {
  const seen = new Set<number>();
  const ordered = receivers.filter(isOpen).sort(compare);
  return ordered.filter(({ order }) => !seen.has(order) && seen.add(order));
}

function isOpen(receiver: Receiver): boolean {
  return !receiver.isClosed;
}

/** Whether `b` can be appended after `a`. Not if they share an `order`: they are then one method. */
function isBefore(a: Receiver, b: Receiver): boolean {
  return a.order < b.order && a.handler.options.priority >= b.handler.options.priority;
}

function compare(a: Receiver, b: Receiver): number {
  return b.handler.options.priority - a.handler.options.priority || a.order - b.order;
}
