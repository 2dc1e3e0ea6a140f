import { delegate } from './delegate.js';
import { listen } from './listen.js';
import type { Root } from './roots.js';

/** A pointer that moves further than this is dragging or scrolling. */
const MOST_DRIFT_PX = 10;
/** A touch's click comes a little after its `pointerup`, or never. */
const CLICK_WAIT_MS = 400;

/** As `delegate`, for presses that last `duration` milliseconds. Such a press makes no click. */
export function delegateLongPress(
  root: Root,
  selector: string | undefined,
  duration: number,
  listener: (event: PointerEvent, element: Root) => void,
): () => void {
  let endPress: (() => void) | undefined;
  const stop = delegate(root, 'pointerdown', selector, (down: PointerEvent, element) => {
    endPress?.();
    if (down.button !== 0 || (element as Element).matches?.(':disabled')) return;
    const page = root.ownerDocument ?? root;
    endPress = followPress(page.defaultView ?? page, down, duration, () => listener(down, element));
  });
  return () => {
    stop();
    endPress?.();
  };
}

/** Follows one press until its click is past. Gives the function that ends it sooner. */
function followPress(
  page: EventTarget,
  down: PointerEvent,
  duration: number,
  onLongPress: () => void,
): () => void {
  let isLong = false;
  let timer = setTimeout(fire, duration);
  const stops = [
    listen(page, 'pointermove', move, true),
    listen(page, 'pointerup', release, true),
    listen(page, 'contextmenu', replaceMenu, true),
    listen(page, 'click', swallow, true),
    listen(page, 'pointercancel', end, true),
    // A second finger, or the next press.
    listen(page, 'pointerdown', end, true),
  ];

  function fire(): void {
    if (isLong) return;
    isLong = true;
    onLongPress();
  }

  function move({ pointerId, clientX, clientY }: PointerEvent): void {
    const drift = Math.hypot(clientX - down.clientX, clientY - down.clientY);
    if (!isLong && pointerId === down.pointerId && drift > MOST_DRIFT_PX) end();
  }

  function release(): void {
    if (isLong) timer = setTimeout(end, CLICK_WAIT_MS);
    else end();
  }

  /** A phone opens its menu on a long press of its own, which may be shorter than ours. */
  function replaceMenu(event: Event): void {
    if (down.pointerType === 'mouse') return end();
    event.preventDefault();
    fire();
  }

  function swallow(click: MouseEvent): void {
    // A click from a key or from `click()` has no count.
    if (!isLong || !click.detail) return;
    click.preventDefault();
    click.stopPropagation();
    end();
  }

  function end(): void {
    clearTimeout(timer);
    for (const stop of stops) stop();
  }

  return end;
}
