import type { Apollo, SubscriptionBinder } from '../../core/index.js';

/** How many components rely on each binding that was made here. */
const refCounts = /* @__PURE__ */ new WeakMap<SubscriptionBinder, number>();

/** Binds an object for one of the components that may share it. Returns the way to let go. */
export function shareBinding(bus: Apollo, target: object): () => void {
  const wasBound = bus.isBound(target);
  const binder = bus.bind(target);
  // A binding made elsewhere is its maker's to end.
  if (wasBound && !refCounts.has(binder)) return () => {};
  refCounts.set(binder, (refCounts.get(binder) ?? 0) + 1);
  return () => {
    const left = refCounts.get(binder)! - 1;
    refCounts.set(binder, left);
    if (!left) binder.unbind();
  };
}
