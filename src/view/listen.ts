/** Adds a listener, and gives the function that removes it. */
export function listen<E extends Event>(
  target: EventTarget,
  type: string,
  listener: (event: E) => void,
  capture = false,
): () => void {
  target.addEventListener(type, listener as EventListener, { capture });
  return () => target.removeEventListener(type, listener as EventListener, { capture });
}
