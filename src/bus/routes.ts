import type { Receiver } from '../delivery/receiver.js';
import type { Tag } from '../event.js';
import { inDeliveryOrder, Route } from './route.js';
import { isExact, TagIndex } from './tag-index.js';

/** A pattern can match endless tags, so only this many routes are kept for them. */
const SPARE_ROUTES = 4096;
/** After this many tags have found the cache full, it is probably full of yesterday's. */
const MISSES_BEFORE_CLEARING = 32 * SPARE_ROUTES;

const NOBODY = new Route();

/** Finds who gets an event. */
export class Routes {
  /** The receivers that named each tag, pattern or class. */
  readonly index = new TagIndex<Route>();
  /** The route of each sent tag: an entry of the index itself, or a merger of several. */
  readonly #cache = new Map<Tag, Route>();
  #misses = 0;
  /** Sends come in bursts, so the last look-up is remembered. */
  #lastTag: Tag = '';
  #lastRoute = NOBODY;

  find(tag: Tag): Route {
    if (tag !== this.#lastTag) {
      this.#lastRoute = this.#cache.get(tag) ?? this.#prepare(tag);
      this.#lastTag = tag;
    }
    return this.#lastRoute;
  }

  add(receiver: Receiver): void {
    for (const tag of receiver.handler.tags) {
      let route = this.index.get(tag);
      if (!route) this.index.set(tag, (route = new Route()));
      route.add(receiver);
      this.#forget(tag, route);
    }
  }

  remove(receiver: Receiver): void {
    for (const tag of receiver.handler.tags) {
      const route = this.index.get(tag)!;
      route.noteClosed(receiver);
      if (route.isEmpty) this.index.delete(tag);
      this.#forget(tag, route);
    }
  }

  /** Drops what the cache holds of a route that has changed. */
  #forget(tag: Tag, changed: Route): void {
    this.#lastTag = '';
    this.#lastRoute = NOBODY;
    if (!isExact(tag)) return this.#cache.clear();
    const isUpToDate = this.#cache.get(tag) === changed && changed.isOrdered && !changed.isEmpty;
    if (!isUpToDate) this.#cache.delete(tag);
  }

  #prepare(tag: Tag): Route {
    const matches = this.index.match(tag);
    const [first] = matches;
    if (!first) return NOBODY;
    const route =
      matches.length === 1 && first.isOrdered
        ? first
        : inDeliveryOrder(matches.flatMap(({ receivers }) => receivers));
    if (this.#cache.size < this.index.size + SPARE_ROUTES) {
      this.#cache.set(tag, route);
    } else if (++this.#misses % MISSES_BEFORE_CLEARING === 0) {
      this.#cache.clear();
    }
    return route;
  }
}
