import type { Receiver } from '../delivery/receiver.js';
import type { Tag } from '../event.js';
import { addStep, chainOf, removeLastStep, type Chain, type Step } from './steps.js';
import { isExact, type TagIndex } from './tag-index.js';

/**
 * The receivers of one tag. Nobody changes places in its array, so a delivery that is under way
 * can go on with the array that it has. A closed receiver stays until a sweep makes a new array.
 */
export interface Route {
  receivers: Receiver[];
  /** For the shortcut, or `null` if they need more. `undefined` until a send looks. */
  chain: Chain | null | undefined;
  closedCount: number;
  /** Whether the receivers are in delivery order, with each method once. */
  isOrdered: boolean;
  /** The `patternVersion` at which it was last found to be all that its tag reaches. */
  completeAt: number;
  /** Whether nothing has been worked out from it since its last change, and so nothing is stale. */
  isUnused: boolean;
}

/** A tag's first step: `null` if nobody receives it, `false` if it may not take the shortcut. */
export type Start = Step | null | false;

export interface Routes {
  readonly busy: boolean;
  /** The receivers that named each tag, pattern or class. */
  readonly index: TagIndex<Route>;
  /** The routes of sent tags that the index has no complete route for. */
  readonly mergedRoutes: Map<Tag, Route>;
  /** Changes when the receiver of a pattern or a class comes or goes. */
  patternVersion: number;
  cacheMisses: number;
  /** How a send of each tag starts. A dictionary is quicker than a `Map`. */
  knownStarts: Record<string, Start | undefined>;
  /** Sends come in bursts, so the last look-up in it is remembered. */
  lastTag: string;
  lastStart: Start | undefined;
}

/** A pattern can match endless tags, so only this many routes are kept for them. */
const SPARE_ROUTES = 4096;
/** After this many tags have found no room, those that have it are probably no longer sent. */
const MISSES_BEFORE_CLEARING = 100_000;

export const NOBODY = createRoute([]);

export function routeOf(bus: Routes, tag: Tag): Route {
  const own = bus.index.get(tag);
  if (own !== undefined && own.completeAt === bus.patternVersion) return own;
  return bus.mergedRoutes.get(tag) ?? merge(bus, tag, own);
}

export function knownStartOf(bus: Routes, tag: string): Start | undefined {
  if (tag !== bus.lastTag) {
    bus.lastTag = tag;
    bus.lastStart = bus.knownStarts[tag];
  }
  return bus.lastStart;
}

/** Makes the next send of a tag, or with none of any tag, check whether it may take the shortcut. */
export function forgetStarts(bus: Routes, tag?: string): void {
  bus.lastTag = '';
  bus.lastStart = undefined;
  if (tag === undefined) bus.knownStarts = Object.create(null) as Routes['knownStarts'];
  else if (bus.knownStarts[tag] !== undefined) delete bus.knownStarts[tag];
}

export function plainChainOf(route: Route): Chain | null {
  route.isUnused = false;
  return route.chain === undefined ? (route.chain = chainOf(route.receivers)) : route.chain;
}

export function addToRoutes(bus: Routes, receiver: Receiver): void {
  const { tags } = receiver.handler;
  for (let at = 0; at < tags.length; at++) {
    const tag = tags[at]!;
    let route = bus.index.get(tag);
    if (route === undefined) bus.index.set(tag, (route = createRoute([receiver])));
    else append(bus, route, receiver);
    if (!route.isUnused) forget(bus, tag, route);
  }
}

export function removeFromRoutes(bus: Routes, receiver: Receiver): void {
  const { tags } = receiver.handler;
  for (let at = 0; at < tags.length; at++) {
    const tag = tags[at]!;
    const route = bus.index.get(tag)!;
    remove(bus, route, receiver);
    if (route.receivers.length === 0) bus.index.delete(tag);
    if (!route.isUnused) forget(bus, tag, route);
  }
}

/** Higher priority first, then the order of subscribing; each method once. */
export function inDeliveryOrder(receivers: Receiver[]): Receiver[] {
  const seen = new Set<number>();
  const ordered = receivers.filter(isOpen).sort(compare);
  return ordered.filter(({ order }) => !seen.has(order) && seen.add(order));
}

function createRoute(receivers: Receiver[]): Route {
  return {
    completeAt: -1,
    chain: undefined,
    receivers,
    closedCount: 0,
    isOrdered: true,
    isUnused: false,
  };
}

// Components come and go at the end of a route, so there its chain is mended and not made anew.
// That is never done while a send may be walking it.

function append(bus: Routes, route: Route, receiver: Receiver): void {
  const { receivers, chain } = route;
  if (!isBefore(receivers[receivers.length - 1]!, receiver)) {
    route.isOrdered = false;
    route.completeAt = -1;
  }
  receivers.push(receiver);
  if (chain && (bus.busy || !addStep(chain, receiver))) route.chain = undefined;
}

function remove(bus: Routes, route: Route, receiver: Receiver): void {
  const { receivers, chain } = route;
  const isLast = receivers[receivers.length - 1] === receiver && !bus.busy;
  if (isLast) receivers.pop();
  else route.closedCount++;
  if (!isLast || !chain || !removeLastStep(chain, receiver)) route.chain = undefined;
  // Sweeping once half have left keeps the cost for each constant.
  if (route.closedCount > receivers.length / 2) {
    route.receivers = receivers.filter(isOpen);
    route.closedCount = 0;
  }
}

/** Drops what was worked out from the receivers of a tag, pattern or class. */
function forget(bus: Routes, tag: Tag, route: Route): void {
  route.isUnused = true;
  if (isExact(tag)) {
    forgetStarts(bus, tag as string);
    if (bus.mergedRoutes.size > 0) bus.mergedRoutes.delete(tag);
  } else {
    forgetStarts(bus);
    bus.mergedRoutes.clear();
    bus.patternVersion++;
  }
}

function merge(bus: Routes, tag: Tag, own: Route | undefined): Route {
  const { index, mergedRoutes } = bus;
  const matches = index.match(tag, own);
  let route = matches[0];
  if (!route) return NOBODY;
  for (const each of matches) each.isUnused = false;
  if (matches.length > 1 || !route.isOrdered) {
    route = createRoute(inDeliveryOrder(matches.flatMap(({ receivers }) => receivers)));
  }
  if (route === own) route.completeAt = bus.patternVersion;
  else if (mergedRoutes.size < index.size + SPARE_ROUTES) mergedRoutes.set(tag, route);
  else if (++bus.cacheMisses % MISSES_BEFORE_CLEARING === 0) mergedRoutes.clear();
  return route;
}

function isOpen(receiver: Receiver): boolean {
  return !receiver.isClosed;
}

/** Two with one `order` are one method, which must be called once. */
function isBefore(a: Receiver, b: Receiver): boolean {
  return a.order < b.order && a.handler.options.priority >= b.handler.options.priority;
}

function compare(a: Receiver, b: Receiver): number {
  return b.handler.options.priority - a.handler.options.priority || a.order - b.order;
}
