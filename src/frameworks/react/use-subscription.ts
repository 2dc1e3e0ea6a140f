import { useEffect, useInsertionEffect, useLayoutEffect, useRef } from 'react';
import type { Apollo } from '../../core/index.js';
import { PORT } from '../../core/internal.js';

/** Subscribes, and returns the way to stop. A new function is a new subscription. */
type Subscribe = () => () => void;

// React 18 complains of a layout effect on a server, where no effect runs anyway.
const useEarlyEffect = typeof window === 'undefined' ? useEffect : useLayoutEffect;

/** Keeps a subscription while the component is mounted, from before its children's effects. */
export function useSubscription(bus: Apollo, subscribe: Subscribe): void {
  const active = useRef<{ subscribe: Subscribe; stop: () => void }>(undefined);
  const resumeBus = useRef<() => void>(undefined);
  const stop = (): void => {
    active.current?.stop();
    active.current = undefined;
  };
  const start = (): void => {
    if (active.current?.subscribe === subscribe) return;
    stop();
    active.current = { subscribe, stop: subscribe() };
  };

  // A child's layout effects run before ours, so what they send must wait. Subscribing here instead
  // will not do, for a sticky replay may set state.
  useInsertionEffect(() => {
    // A bus of the first release cannot wait.
    resumeBus.current = bus[PORT].hold?.();
    // In a hidden tree no layout effect follows.
    void Promise.resolve().then(resumeBus.current);
  }, [subscribe]);

  useEarlyEffect(() => {
    try {
      start();
    } finally {
      resumeBus.current?.();
    }
  }, [subscribe]);

  // This one ends it, since Suspense undoes layout effects while it shows a fallback.
  useEffect(() => {
    start();
    return () => {
      if (active.current?.subscribe === subscribe) stop();
    };
  }, [subscribe]);
}
