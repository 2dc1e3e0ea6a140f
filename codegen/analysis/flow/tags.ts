import { isPattern } from '../../shared/model.js';
import { MOST_TAG_LENGTH, TooComplex } from './limits.js';
import { keyOf, splitAtWildcards } from './matching.js';
import type { ClassInfo, FlowTag } from './model.js';

export const ANY_TEXT: FlowTag = { kind: 'dynamic', parts: ['', ''] };
export const ANY_CLASS: FlowTag = { kind: 'dynamic-class', keys: [] };
export const ROUTE_CHANGED: FlowTag = { kind: 'name', text: 'route.changed' };

/** A template that can be more tags than this counts as dynamic. */
const MOST_COMBINATIONS = 256;

/** In a receiver's tag, `*` and `**` are wildcards. */
export function withWildcards(tag: FlowTag): FlowTag {
  if (tag.kind === 'dynamic') return { ...tag, parts: tag.parts.flatMap(splitAtWildcards) };
  return tag.kind === 'name' && isPattern(tag.text) ? { ...tag, kind: 'pattern' } : tag;
}

/** An instance of this class, and of no subclass. */
export function exactClass(type: ClassInfo): FlowTag {
  return { kind: 'class', type, orSubclass: false };
}

export function named(text: string): FlowTag {
  return { kind: 'name', text };
}

/** Every way to join one tag of each piece. */
export function concatenate(pieces: readonly (readonly FlowTag[])[]): FlowTag[] {
  let joined: (readonly string[])[] = [['']];
  for (const piece of pieces) {
    const isVague = !piece.length || joined.length * piece.length > MOST_COMBINATIONS;
    const endings = (isVague ? [ANY_TEXT] : piece).map(knownPartsOf);
    joined = joined.flatMap((start) =>
      endings.map(([first, ...rest]) => [...start.slice(0, -1), start.at(-1)! + first, ...rest]),
    );
    if (joined.some((parts) => parts.join('.').length > MOST_TAG_LENGTH)) {
      throw new TooComplex(`its tag is longer than ${MOST_TAG_LENGTH} characters`);
    }
  }
  return joined.map((parts) => (parts.length > 1 ? { kind: 'dynamic', parts } : named(parts[0]!)));
}

function knownPartsOf(tag: FlowTag): readonly string[] {
  if (tag.kind === 'name') return [tag.text];
  return tag.kind === 'dynamic' ? tag.parts : ['', ''];
}

export function distinct(tags: readonly FlowTag[]): FlowTag[] {
  return [...new Map(tags.map((tag) => [identityOf(tag), tag])).values()];
}

/** Unlike `keyOf`, this also tells apart what is known of an object's class. */
export function identityOf(tag: FlowTag): string {
  if (tag.kind === 'class') return `${keyOf(tag)} ${tag.orSubclass}`;
  return keyOf(tag) + (tag.kind === 'dynamic-class' ? tag.keys.join() : '');
}
