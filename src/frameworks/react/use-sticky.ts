import { useCallback, useContext, useSyncExternalStore } from 'react';
import type { Received } from '../../core/index.js';
import type { Source } from '../../core/internal.js';
import { watchSticky } from '../shared/watch-sticky.js';
import { BusContext, useBus } from './bus-provider.js';

/**
 * The sticky value of one tag, or `undefined`; renders again when it is replaced or removed.
 * Like `getStickyEvent`, it reads and is not a receiver.
 *
 * @example
 * const theme = useSticky('theme') ?? 'light';
 */
export function useSticky<T extends Source>(tag: T): Received<T> | undefined {
  const bus = useBus();
  const provided = useContext(BusContext);
  return useSyncExternalStore(
    useCallback((onChange) => watchSticky(bus, tag, onChange), [bus, tag]),
    () => bus.getStickyEvent(tag),
    // Never the live value: it may change before a late part of the page streams or hydrates.
    // Never the shared bus's either: on a server, that belongs to all requests at once.
    () => provided?.initialValues.get(tag),
  ) as Received<T> | undefined;
}
