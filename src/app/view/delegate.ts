import { listen, listenInside } from './listen.js';
import { findOnPath, type Root } from './roots.js';

/**
 * Calls `listener` for events on the root's elements that match, or on the root if there is no
 * selector. Gives the function that stops it.
 *
 * The root sees an event on its way down, and puts a listener on the matching element for that one
 * event. So the browser decides what arrives and in which order, as for a listener added by hand,
 * and it does not matter if an earlier listener removes the element or unbinds a nested view.
 */
export function delegate<E extends Event>(
  root: Root,
  type: string,
  selector: string | undefined,
  listener: (event: E, element: Root) => void,
): () => void {
  const awaited = new Map<Event, () => void>();
  const stopIntercepting = listenInside(root, type, intercept);

  function forget(event: Event): void {
    awaited.get(event)?.();
    awaited.delete(event);
  }

  function intercept(event: E): void {
    for (const earlier of awaited.keys()) {
      // The root and its shadow root may both see one event. Others ended without arriving.
      if (earlier === event || earlier.eventPhase === earlier.NONE) forget(earlier);
    }
    const element = selector ? findOnPath(root, selector, event) : root;
    if (!element) return;
    const place = event.composedPath().includes(element) ? element : event.currentTarget!;
    const stop = listen(place, type, (arrived) => {
      if (arrived !== event) return;
      forget(event);
      listener(event, element);
    });
    awaited.set(event, stop);
  }

  return () => {
    stopIntercepting();
    for (const event of awaited.keys()) forget(event);
  };
}
