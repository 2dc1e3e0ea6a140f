import { useCallback, useInsertionEffect, useRef } from 'react';
import type { BusEvent, OnOptions, Received } from '../../core/index.js';
import type { Source } from '../../core/internal.js';
import { useBus } from './bus-provider.js';
import { useShallowStable } from './use-shallow-stable.js';
import { useSubscription } from './use-subscription.js';

/**
 * Like `bus.on`, while the component is mounted. It calls the latest `handler`, and subscribes
 * anew only when the bus, a tag or an option's value changes.
 *
 * @example
 * const [notice, setNotice] = useState('');
 * useReceive('notice.*', (text: string) => setNotice(text));
 */
export function useReceive<T extends Source, Unknown = unknown>(
  tags: T | readonly T[],
  handler: (data: Received<T, Unknown>, event: BusEvent<Received<T, Unknown>>) => unknown,
  options: OnOptions = {},
): void {
  // The bus sees only a wrapper and a copy, so it cannot check these two itself.
  if (typeof handler !== 'function')
    throw new TypeError('apollo-rxbus: handler must be a function');
  if (!options || typeof options !== 'object') {
    throw new TypeError('apollo-rxbus: options must be an object');
  }
  const bus = useBus();
  const stableTags = useShallowStable([tags].flat() as T[]);
  const stableOptions = useShallowStable({ ...options });

  // Set before any other effect can send, and never by a render that React throws away.
  const latest = useRef(handler);
  useInsertionEffect(() => {
    latest.current = handler;
  });

  const subscribe = useCallback(() => {
    const callLatest: typeof handler = (data, event) => latest.current(data, event);
    // `onError` names a receiver by its function's name.
    Object.defineProperty(callLatest, 'name', { value: latest.current.name || 'useReceive' });
    const binder = bus.on(stableTags, callLatest, stableOptions);
    return () => binder.unbind();
  }, [bus, stableTags, stableOptions]);
  useSubscription(bus, subscribe);
}
