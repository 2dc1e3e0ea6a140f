import { useCallback } from 'react';
import { shareBinding } from '../shared/share-binding.js';
import { useBus } from './bus-provider.js';
import { useSubscription } from './use-subscription.js';

/**
 * Keeps an object's `@Receive` and `@Respond` methods bound while the component is mounted.
 *
 * @example
 * const [cart] = useState(() => new Cart());
 * useBind(cart);
 */
export function useBind(target: object): void {
  const bus = useBus();
  const subscribe = useCallback(() => shareBinding(bus, target), [bus, target]);
  useSubscription(bus, subscribe);
}
