import type { Receiver } from '../delivery/receiver.js';
import type { Turns } from '../delivery/turns.js';
import type { EventClass, Tag } from '../event.js';
import { append, chainFor, createRoute, inDeliveryOrder, remove, type Route } from './route.js';
import type { Step } from './steps.js';
import { LEAK_COUNT, warnOfLeak, warnOfNamesake } from './suspicions.js';
import { isExact, TagIndex } from './tag-index.js';

/** A pattern can match endless tags, so only this many routes are kept for them. */
const SPARE_ROUTES = 4096;
/** After this many tags have found no room, those that have it are probably no longer sent. */
const MISSES_BEFORE_CLEARING = 100_000;

export const NOBODY = createRoute([]);

/** A tag's first step, or `null` if it has no receivers. */
export type Start = Step | null;

/** Who receives each tag. */
export class Routes {
  /** The receivers that named each tag, pattern or class. */
  readonly index = new TagIndex<Route>();
  readonly #turns: Turns;
  /** The routes of sent tags that the index has no complete route for. */
  readonly #merged = new Map<Tag, Route>();
  /** The index's classes by name. */
  readonly #classRoutes = new Map<string, Map<EventClass, Route>>();
  /** Changes when the receiver of a pattern or a class comes or goes. */
  #patternVersion = 0;
  #cacheMisses = 0;
  /** How a send of each tag starts. A dictionary is quicker than a `Map`. */
  #knownStarts = Object.create(null) as Record<string, Start | undefined>;
  /** Sends come in bursts, so the last look-up in it is remembered. */
  #lastTag = '';
  #lastStart: Start | undefined;

  constructor(turns: Turns) {
    this.#turns = turns;
  }

  of(tag: Tag): Route {
    const own = this.index.get(tag);
    if (own !== undefined && own.completeAt === this.#patternVersion) return own;
    return this.#merged.get(tag) ?? this.#merge(tag, own);
  }

  knownStartOf(tag: string): Start | undefined {
    if (tag === this.#lastTag) return this.#lastStart;
    const start = this.#knownStarts[tag];
    // A nested send is no end of the burst that it is part of.
    if (this.#turns.nestedSends === 0) {
      this.#lastTag = tag;
      this.#lastStart = start;
    }
    return start;
  }

  learnStart(tag: Tag, route: Route): Start {
    const start = chainFor(route).first;
    if (typeof tag !== 'string') return start;
    // A pattern can match endless tags, so only those that a receiver has named are kept.
    if (this.index.has(tag)) this.#knownStarts[tag] = start;
    this.#lastTag = tag;
    return (this.#lastStart = start);
  }

  /** Makes the next send of `tag` check whether it may take the shortcut. Left out, of every tag. */
  forgetStarts(tag?: string): void {
    this.#lastTag = '';
    this.#lastStart = undefined;
    if (tag === undefined) this.#knownStarts = Object.create(null) as Record<string, Start>;
    else if (this.#knownStarts[tag] !== undefined) delete this.#knownStarts[tag];
  }

  /** For a change that affects every step. */
  forgetChains(): void {
    for (const route of this.index.values()) route.chain = undefined;
    this.#merged.clear();
    this.forgetStarts();
  }

  add(receiver: Receiver): void {
    const { tags } = receiver.handler;
    const { isBusy } = this.#turns;
    for (let at = 0; at < tags.length; at++) {
      const tag = tags[at]!;
      let route = this.index.get(tag);
      if (route === undefined) {
        this.index.set(tag, (route = createRoute([receiver])));
        if (typeof tag !== 'string') {
          const named = this.#classRoutes.get(tag.name) ?? new Map<EventClass, Route>();
          this.#classRoutes.set(tag.name, named.set(tag, route));
        }
        this.#forget(tag, route);
        continue;
      }
      append(route, receiver, isBusy);
      if (route.receivers.length >= Math.max(LEAK_COUNT, route.leakCheckAt)) warnOfLeak(tag, route);
      if (!route.isRemembered) continue;
      const merged = this.#merged.get(tag);
      if (merged) append(merged, receiver, isBusy);
      this.#forget(tag, route, merged?.isOrdered);
    }
  }

  remove(receiver: Receiver): void {
    const { tags, options } = receiver.handler;
    const { isBusy } = this.#turns;
    for (let at = 0; at < tags.length; at++) {
      const tag = tags[at]!;
      const route = this.index.get(tag)!;
      remove(route, receiver, isBusy);
      if (route.receivers.length === 0) this.#delete(tag);
      if (!route.isRemembered) continue;
      // A `take` that runs out may uncover another decorator of its method, which the merge left out.
      const merged = options.take === Infinity ? this.#merged.get(tag) : undefined;
      if (merged) remove(merged, receiver, isBusy);
      this.#forget(tag, route, route.receivers.length > 0 && !!merged?.receivers.length);
    }
  }

  /** Every open receiver, once. */
  receivers(): Receiver[] {
    const all = [...this.index.values()].flatMap((route) => route.receivers);
    return [...new Set(all)].filter(({ isClosed }) => !isClosed);
  }

  #delete(tag: Tag): void {
    this.index.delete(tag);
    if (typeof tag === 'string') return;
    const named = this.#classRoutes.get(tag.name);
    if (named?.delete(tag) && named.size === 0) this.#classRoutes.delete(tag.name);
  }

  /** Drops what was worked out from a route. With `isMended`, an exact tag keeps its merged route. */
  #forget(tag: Tag, route: Route, isMended = false): void {
    if (isExact(tag)) {
      this.forgetStarts(tag as string);
      if (isMended) return;
      if (this.#merged.size > 0) this.#merged.delete(tag);
    } else {
      this.forgetStarts();
      this.#merged.clear();
      this.#patternVersion++;
    }
    route.isRemembered = false;
  }

  #merge(tag: Tag, own: Route | undefined): Route {
    if (!own && this.#classRoutes.size > 0) warnOfNamesake(tag, this.#classRoutes);
    const matches = this.index.match(tag, own);
    let route = matches[0];
    if (!route) return NOBODY;
    for (const each of matches) each.isRemembered = true;
    if (matches.length > 1 || !route.isOrdered) {
      // `flatMap` takes many times as long.
      const all = matches.reduce<Receiver[]>((found, { receivers }) => found.concat(receivers), []);
      route = createRoute(inDeliveryOrder(all));
    }
    if (route === own) route.completeAt = this.#patternVersion;
    else if (this.#merged.size < this.index.size + SPARE_ROUTES) this.#merged.set(tag, route);
    else if (++this.#cacheMisses % MISSES_BEFORE_CLEARING === 0) this.#merged.clear();
    return route;
  }
}
