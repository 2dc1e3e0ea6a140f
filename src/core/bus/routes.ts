import type { Receiver } from '../delivery/receiver.js';
import type { Tag } from '../event.js';
import { append, createRoute, inDeliveryOrder, remove, type Route } from './route.js';
import type { Step } from './steps.js';
import { isExact, type TagIndex } from './tag-index.js';

/** A tag's first step: `null` if nobody receives it, `false` if it may not take the shortcut. */
export type Start = Step | null | false;

export interface Routes {
  readonly busy: boolean;
  readonly nestedSends: number;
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
  if (tag === bus.lastTag) return bus.lastStart;
  const start = bus.knownStarts[tag];
  // A nested send is no end of the burst that it is part of.
  if (bus.nestedSends === 0) {
    bus.lastTag = tag;
    bus.lastStart = start;
  }
  return start;
}

/** Makes the next send of `tag` check whether it may take the shortcut. Left out, of every tag. */
export function forgetStarts(bus: Routes, tag?: string): void {
  bus.lastTag = '';
  bus.lastStart = undefined;
  if (tag === undefined) bus.knownStarts = Object.create(null) as Routes['knownStarts'];
  else if (bus.knownStarts[tag] !== undefined) delete bus.knownStarts[tag];
}

export function addToRoutes(bus: Routes, receiver: Receiver): void {
  const { tags } = receiver.handler;
  for (let at = 0; at < tags.length; at++) {
    const tag = tags[at]!;
    let route = bus.index.get(tag);
    if (route === undefined) {
      bus.index.set(tag, (route = createRoute([receiver])));
      forget(bus, tag, route);
      continue;
    }
    append(route, receiver, bus.busy);
    if (!route.isRemembered) continue;
    const merged = bus.mergedRoutes.get(tag);
    if (merged) append(merged, receiver, bus.busy);
    forget(bus, tag, route, merged?.isOrdered);
  }
}

export function removeFromRoutes(bus: Routes, receiver: Receiver): void {
  const { tags, options } = receiver.handler;
  for (let at = 0; at < tags.length; at++) {
    const tag = tags[at]!;
    const route = bus.index.get(tag)!;
    remove(route, receiver, bus.busy);
    if (route.receivers.length === 0) bus.index.delete(tag);
    if (!route.isRemembered) continue;
    // A `take` that runs out may uncover another decorator of its method, which the merge left out.
    const merged = options.take === Infinity ? bus.mergedRoutes.get(tag) : undefined;
    if (merged) remove(merged, receiver, bus.busy);
    forget(bus, tag, route, route.receivers.length > 0 && !!merged?.receivers.length);
  }
}

/** Drops what was worked out from a route. With `isMended`, an exact tag keeps its merged route. */
function forget(bus: Routes, tag: Tag, route: Route, isMended = false): void {
  if (isExact(tag)) {
    forgetStarts(bus, tag as string);
    if (isMended) return;
    if (bus.mergedRoutes.size > 0) bus.mergedRoutes.delete(tag);
  } else {
    forgetStarts(bus);
    bus.mergedRoutes.clear();
    bus.patternVersion++;
  }
  route.isRemembered = false;
}

function merge(bus: Routes, tag: Tag, own: Route | undefined): Route {
  const { index, mergedRoutes } = bus;
  const matches = index.match(tag, own);
  let route = matches[0];
  if (!route) return NOBODY;
  for (const each of matches) each.isRemembered = true;
  if (matches.length > 1 || !route.isOrdered) {
    // `flatMap` takes many times as long.
    const all = matches.reduce<Receiver[]>((found, { receivers }) => found.concat(receivers), []);
    route = createRoute(inDeliveryOrder(all));
  }
  if (route === own) route.completeAt = bus.patternVersion;
  else if (mergedRoutes.size < index.size + SPARE_ROUTES) mergedRoutes.set(tag, route);
  else if (++bus.cacheMisses % MISSES_BEFORE_CLEARING === 0) mergedRoutes.clear();
  return route;
}
