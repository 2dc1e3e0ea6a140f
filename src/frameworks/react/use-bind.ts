import { useEffect } from 'react';
import type { Apollo, SubscriptionBinder } from '../../core/index.js';
import { useBus } from './bus-provider.js';

/** How many mounted components rely on each binding that `useBind` made. */
const holders = /* @__PURE__ */ new WeakMap<SubscriptionBinder, number>();

/**
 * Keeps an object's `@Receive` and `@Respond` methods bound while the component is mounted.
 *
 * @example
 * const [cart] = useState(() => new Cart());
 * useBind(cart);
 */
export function useBind(target: object): void {
  const bus = useBus();
  useEffect(() => hold(bus, target), [bus, target]);
}

function hold(bus: Apollo, target: object): (() => void) | undefined {
  const wasBound = bus.isBound(target);
  const binder = bus.bind(target);
  // A binding made outside React is its maker's to end.
  if (wasBound && !holders.has(binder)) return undefined;
  holders.set(binder, (holders.get(binder) ?? 0) + 1);
  return () => {
    const left = holders.get(binder)! - 1;
    holders.set(binder, left);
    if (!left) binder.unbind();
  };
}
