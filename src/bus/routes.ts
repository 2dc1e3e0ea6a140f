import type { Receiver } from '../delivery/receiver.js';
import type { Tag } from '../event.js';
import { isExact, type TagIndex } from './tag-index.js';

/**
 * The receivers of one tag. Its array is only ever appended to or replaced, so a delivery that
 * is under way can go on with the array that it has. Closed receivers stay until a sweep.
 */
export interface Route {
  receivers: Receiver[];
  closedCount: number;
  /** How many open receivers need more than a plain call. */
  notPlainCount: number;
  /** Whether the receivers are in delivery order, with each method once. */
  isOrdered: boolean;
  /** The `patternVersion` at which it was last found to be all that its tag reaches. */
  completeAt: number;
}

export interface Routes {
  /** The receivers that named each tag, pattern or class. */
  readonly index: TagIndex<Route>;
  /** The routes of sent tags that the index has no complete route for. */
  readonly mergedRoutes: Map<Tag, Route>;
  /** Changes when the receiver of a pattern or a class comes or goes. */
  patternVersion: number;
  cacheMisses: number;
  /** Sends come in bursts, so the last look-up is remembered. */
  lastTag: Tag;
  lastRoute: Route;
}

/** A pattern can match endless tags, so only this many routes are kept for them. */
const SPARE_ROUTES = 4096;
/** After this many tags have found no room, those that have it are probably no longer sent. */
const MISSES_BEFORE_CLEARING = 100_000;

export const NOBODY = createRoute([]);

export function routeOf(bus: Routes, tag: Tag): Route {
  if (tag !== bus.lastTag) {
    const own = bus.index.get(tag);
    bus.lastRoute =
      own?.completeAt === bus.patternVersion ? own : (bus.mergedRoutes.get(tag) ?? merge(bus, tag));
    bus.lastTag = tag;
  }
  return bus.lastRoute;
}

export function addToRoutes(bus: Routes, receiver: Receiver): void {
  for (const tag of receiver.handler.tags) {
    const route = bus.index.get(tag);
    if (route) append(route, receiver);
    else bus.index.set(tag, createRoute([receiver]));
    forget(bus, tag);
  }
}

export function removeFromRoutes(bus: Routes, receiver: Receiver): void {
  for (const tag of receiver.handler.tags) {
    const route = bus.index.get(tag)!;
    if (!receiver.isPlain) route.notPlainCount--;
    // Sweeping once half have left keeps the cost for each constant.
    if (++route.closedCount > route.receivers.length / 2) {
      route.receivers = route.receivers.filter(isOpen);
      route.closedCount = 0;
      if (route.receivers.length === 0) bus.index.delete(tag);
    }
    forget(bus, tag);
  }
}

/** Higher priority first, then the order of subscribing; each method once. */
export function inDeliveryOrder(receivers: Receiver[]): Receiver[] {
  const seen = new Set<number>();
  const ordered = receivers.filter(isOpen).sort(compare);
  return ordered.filter(({ order }) => !seen.has(order) && seen.add(order));
}

function createRoute(receivers: Receiver[]): Route {
  const notPlainCount = receivers.filter(({ isPlain }) => !isPlain).length;
  return { receivers, closedCount: 0, notPlainCount, isOrdered: true, completeAt: -1 };
}

function append(route: Route, receiver: Receiver): void {
  const last = route.receivers.at(-1)!;
  if (last.order === receiver.order || compare(last, receiver) > 0) {
    route.isOrdered = false;
    route.completeAt = -1;
  }
  if (!receiver.isPlain) route.notPlainCount++;
  route.receivers.push(receiver);
}

/** Drops what was worked out from the receivers of a tag, pattern or class. */
function forget(bus: Routes, tag: Tag): void {
  bus.lastTag = '';
  bus.lastRoute = NOBODY;
  if (isExact(tag)) {
    bus.mergedRoutes.delete(tag);
  } else {
    bus.mergedRoutes.clear();
    bus.patternVersion++;
  }
}

function merge(bus: Routes, tag: Tag): Route {
  const { index, mergedRoutes } = bus;
  const matches = index.match(tag);
  let route = matches[0];
  if (!route) return NOBODY;
  if (matches.length > 1 || !route.isOrdered) {
    route = createRoute(inDeliveryOrder(matches.flatMap(({ receivers }) => receivers)));
  }
  if (route === index.get(tag)) route.completeAt = bus.patternVersion;
  else if (mergedRoutes.size < index.size + SPARE_ROUTES) mergedRoutes.set(tag, route);
  else if (++bus.cacheMisses % MISSES_BEFORE_CLEARING === 0) mergedRoutes.clear();
  return route;
}

function isOpen(receiver: Receiver): boolean {
  return !receiver.isClosed;
}

function compare(a: Receiver, b: Receiver): number {
  return b.handler.options.priority - a.handler.options.priority || a.order - b.order;
}
