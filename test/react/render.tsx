import { act, StrictMode, type ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { onTestFinished } from 'vitest';
import { Apollo } from '../../src/core/index.js';
import { BusProvider } from '../../src/frameworks/react/index.js';

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });

/** Mounts under StrictMode, so every effect runs, is cleaned up and runs again. */
export function render(first: ReactNode, firstBus: Apollo | null = new Apollo()) {
  const container = document.createElement('div');
  const root = createRoot(container);
  const show = (node: ReactNode, bus = firstBus) => {
    const provided = bus ? <BusProvider bus={bus}>{node}</BusProvider> : node;
    try {
      act(() => root.render(<StrictMode>{provided}</StrictMode>));
    } catch (error) {
      // An effect that throws does so twice.
      throw error instanceof AggregateError ? error.errors[0] : error;
    }
  };
  onTestFinished(() => act(() => root.unmount()));
  show(first);
  return { bus: firstBus ?? Apollo.get(), container, show };
}
