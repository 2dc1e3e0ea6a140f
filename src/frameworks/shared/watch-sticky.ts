import type { Subscription } from 'rxjs';
import type { Apollo } from '../../core/index.js';
import type { Source } from '../../core/internal.js';

interface Watch {
  readonly listeners: Map<Source, Set<() => void>>;
  readonly subscription: Subscription;
}

// One subscription for each bus, so that a change costs nothing for other tags' components.
const watches = /* @__PURE__ */ new WeakMap<Apollo, Watch>();

/** Calls `listener` when the sticky value of `tag` is stored or removed. Returns the way to stop. */
export function watchSticky(bus: Apollo, tag: Source, listener: () => void): () => void {
  const { listeners, subscription } = watches.get(bus) ?? startWatching(bus);
  const ofTag = listeners.get(tag) ?? new Set();
  listeners.set(tag, ofTag.add(listener));
  return () => {
    ofTag.delete(listener);
    if (!ofTag.size) listeners.delete(tag);
    if (listeners.size) return;
    subscription.unsubscribe();
    watches.delete(bus);
  };
}

function startWatching(bus: Apollo): Watch {
  const listeners: Watch['listeners'] = new Map();
  const subscription = bus.stickyChanges.subscribe(({ tag }) => {
    listeners.get(tag)?.forEach((listener) => listener());
  });
  const watch = { listeners, subscription };
  watches.set(bus, watch);
  return watch;
}
