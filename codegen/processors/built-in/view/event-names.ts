import type { Node } from '../../api/api.js';
import { globalType } from './dom-types.js';
import { nearestName } from './nearest-name.js';

/** A video has the events of all elements, and some more. */
const EVENT_MAPS = ['HTMLVideoElementEventMap', 'DocumentEventMap', 'WindowEventMap'];

/** How components name their own events: `drag-end`, `changed`, `paying`. */
const CUSTOM_NAME = /[^a-z]|(?:ed|ing)$/i;

/** The DOM's event that `event` is a misspelling of. Any name may be a custom event's, so this is wary. */
export function intendedEvent(event: string, at: Node): string | undefined {
  const known = EVENT_MAPS.flatMap((map) => globalType(map, at)?.getProperties() ?? []).map(
    (property) => property.getName(),
  );
  if (known.includes(event) || event.startsWith('webkit')) return undefined;
  const lower = event.toLowerCase();
  const miswritten = known.find((name) =>
    [name, `on${name}`].some((it) => it.toLowerCase() === lower),
  );
  if (miswritten || CUSTOM_NAME.test(event)) return miswritten;
  const near = nearestName(event, known);
  return near && !mayBeAnotherWord(lower, near) ? near : undefined;
}

/** Short words are often one letter apart: `pay` and `play`, `clone` and `close`. */
function mayBeAnotherWord(event: string, near: string): boolean {
  const isSwap = [...event].sort().join() === [...near].sort().join();
  if (isSwap) return false;
  if (event[0] !== near[0] || event === `${near}s`) return true;
  return near.length < (event.length === near.length ? 7 : 5);
}
