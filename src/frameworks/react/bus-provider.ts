import { createContext, createElement, useContext, useMemo } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { Apollo } from '../../core/index.js';
import type { Source } from '../../core/internal.js';

interface Provided {
  readonly bus: Apollo;
  /** The sticky values at the provider's first render, for server rendering and hydration. */
  readonly initialValues: ReadonlyMap<Source, unknown>;
}

export const BusContext = /* @__PURE__ */ createContext<Provided | undefined>(undefined);

export interface BusProviderProps {
  bus: Apollo;
  children?: ReactNode;
}

/**
 * Makes the hooks below it use `bus` in place of the shared one.
 *
 * @example
 * <BusProvider bus={new Apollo()}>
 *   <App />
 * </BusProvider>
 */
export function BusProvider({ bus, children }: BusProviderProps): ReactElement {
  const value = useMemo(() => provide(bus), [bus]);
  return createElement(BusContext.Provider, { value }, children);
}

/**
 * The nearest provider's bus, else the shared one.
 *
 * @example
 * const bus = useBus();
 * return <button onClick={() => bus.send('cart.clear')}>Clear</button>;
 */
export function useBus(): Apollo {
  return useContext(BusContext)?.bus ?? Apollo.get();
}

function provide(bus: Apollo): Provided {
  if (!bus?.stickyChanges) throw new TypeError('apollo-rxbus: bus must be an Apollo');
  const initialValues = new Map<Source, unknown>();
  bus.stickyChanges.subscribe(({ tag, data }) => initialValues.set(tag, data)).unsubscribe();
  return { bus, initialValues };
}
