import { shadowOf, type Root } from './roots.js';

/** Adds a listener, and gives the function that removes it. */
export function listen<E extends Event>(
  target: EventTarget,
  type: string,
  listener: (event: E) => void,
  capture = false,
): () => void {
  // On the window, the document and the body, wheel and touch listeners cannot cancel by default.
  target.addEventListener(type, listener as EventListener, { capture, passive: false });
  return () => target.removeEventListener(type, listener as EventListener, { capture });
}

/** Captures on a root and on its shadow root, which events such as `change` never leave. */
export function listenInside<E extends Event>(
  root: Root,
  type: string,
  listener: (event: E) => void,
): () => void {
  const stops = [listen(root, type, listener, true)];
  let isWaiting = true;
  const joinShadow = (): void => {
    const shadow = shadowOf(root);
    if (!shadow || !isWaiting) return;
    isWaiting = false;
    stops.push(listen(shadow, type, listener, true));
  };

  joinShadow();
  // Nothing tells when a custom element attaches one, so look again before the user acts in it.
  if (isWaiting && 'localName' in root && root.localName.includes('-')) {
    queueMicrotask(joinShadow);
    for (const sign of ['focusin', 'pointerdown']) stops.push(listen(root, sign, joinShadow, true));
  }
  return () => {
    isWaiting = false;
    for (const stop of stops) stop();
  };
}
