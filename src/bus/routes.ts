import type { Receiver } from '../delivery/receiver.js';
import type { Tag } from '../event.js';
import { areInstances, groupInstances, type Step } from './steps.js';
import { isExact, type TagIndex } from './tag-index.js';

/**
 * The receivers of one tag. Nobody changes places in its array, so a delivery that is under way
 * can go on with the array that it has. A closed receiver stays until a sweep makes a new array.
 */
export interface Route {
  receivers: Receiver[];
  /** Whether some neighbours are instances of one class, which the shortcut calls as one step. */
  hasInstances: boolean;
  /** Those steps, made by the first send after a change. */
  steps: Step[] | undefined;
  /** How many open receivers are typed. */
  typedCount: number;
  closedCount: number;
  /** How many open receivers need more than a plain call. */
  notPlainCount: number;
  /** Whether the receivers are in delivery order, with each method once. */
  isOrdered: boolean;
  /** The `patternVersion` at which it was last found to be all that its tag reaches. */
  completeAt: number;
}

export interface Routes {
  readonly busy: boolean;
  /** The receivers that named each tag, pattern or class. */
  readonly index: TagIndex<Route>;
  /** The routes of sent tags that the index has no complete route for. */
  readonly mergedRoutes: Map<Tag, Route>;
  /** Changes when the receiver of a pattern or a class comes or goes. */
  patternVersion: number;
  cacheMisses: number;
  /** The steps of the tags that may take the shortcut. A dictionary is quicker than a `Map`. */
  knownSteps: Record<string, Step[] | undefined>;
  /** Sends come in bursts, so the last look-up in it is remembered. */
  lastTag: string;
  lastSteps: Step[] | undefined;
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

export function knownStepsOf(bus: Routes, tag: string): Step[] | undefined {
  if (tag !== bus.lastTag) {
    bus.lastTag = tag;
    bus.lastSteps = bus.knownSteps[tag];
  }
  return bus.lastSteps;
}

/** Makes the next send of a tag, or with none of any tag, check whether it may take the shortcut. */
export function forgetSteps(bus: Routes, tag?: string): void {
  bus.lastTag = '';
  bus.lastSteps = undefined;
  if (tag === undefined) bus.knownSteps = Object.create(null) as Routes['knownSteps'];
  else if (bus.knownSteps[tag] !== undefined) delete bus.knownSteps[tag];
}

export function stepsOf(route: Route): Step[] {
  return (route.steps ??= route.hasInstances ? groupInstances(route.receivers) : route.receivers);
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
    count(route, receiver, -1);
    if (route.receivers.at(-1) === receiver && !bus.busy) route.receivers.pop();
    else route.closedCount++;
    // Sweeping once half have left keeps the cost for each constant.
    if (route.closedCount > route.receivers.length / 2) {
      route.receivers = route.receivers.filter(isOpen);
      route.closedCount = 0;
    }
    if (route.receivers.length === 0) bus.index.delete(tag);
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
  const route: Route = {
    completeAt: -1,
    notPlainCount: 0,
    steps: undefined,
    receivers: [],
    hasInstances: false,
    typedCount: 0,
    closedCount: 0,
    isOrdered: true,
  };
  for (const receiver of receivers) append(route, receiver);
  return route;
}

function append(route: Route, receiver: Receiver): void {
  const { receivers } = route;
  const last = receivers.at(-1);
  if (last && (last.order === receiver.order || compare(last, receiver) > 0)) {
    route.isOrdered = false;
    route.completeAt = -1;
  }
  if (last && areInstances(last, receiver)) route.hasInstances = true;
  // Many tags have one receiver, and pushing on an empty array would reserve seventeen places.
  if (last) receivers.push(receiver);
  else route.receivers = [receiver];
  count(route, receiver, 1);
}

function count(route: Route, { isPlain, handler }: Receiver, change: 1 | -1): void {
  if (!isPlain) route.notPlainCount += change;
  if (handler.isTyped) route.typedCount += change;
  route.steps = undefined;
}

/** Drops what was worked out from the receivers of a tag, pattern or class. */
function forget(bus: Routes, tag: Tag): void {
  if (isExact(tag)) {
    forgetSteps(bus, tag as string);
    if (bus.mergedRoutes.size > 0) bus.mergedRoutes.delete(tag);
  } else {
    forgetSteps(bus);
    bus.mergedRoutes.clear();
    bus.patternVersion++;
  }
}

function merge(bus: Routes, tag: Tag, own: Route | undefined): Route {
  const { index, mergedRoutes } = bus;
  const matches = index.match(tag);
  let route = matches[0];
  if (!route) return NOBODY;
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

function compare(a: Receiver, b: Receiver): number {
  return b.handler.options.priority - a.handler.options.priority || a.order - b.order;
}
