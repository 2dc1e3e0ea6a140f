import type { Apollo } from '../../core/index.js';
import { realmWide, type CarriedEvent } from '../../core/internal.js';

type Markers = Set<(event: CarriedEvent) => void>;

/** A sticky value crosses bridges before a store's link sees it, so stores set its headers here. */
export function stickyMarkersOf(bus: Apollo): Markers {
  const all = realmWide('stickyMarkers', () => new WeakMap<Apollo, Markers>());
  if (!all.has(bus)) all.set(bus, new Set());
  return all.get(bus)!;
}
