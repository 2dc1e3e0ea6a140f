import type { Endpoint, GraphTag } from '../model.js';
import type { Groups } from './groups.js';

/** What the page shows. It is kept in the address, for links and the back button. */
export interface View {
  readonly search: string;
  readonly orphans: boolean;
  /** The id of the tag in focus. */
  readonly tag: string;
  /** The name of the one group to draw. */
  readonly group: string;
  /** Whether the routes are listed in place of a drawing. */
  readonly routes: boolean;
}

/** More senders, receivers or neighbours than this are left to the lists. */
const MOST_AROUND = 16;

export function viewOf(hash: string): View {
  const given = new URLSearchParams(hash.slice(1));
  const read = (key: keyof View): string => given.get(key) ?? '';
  return {
    search: read('search'),
    orphans: !!read('orphans'),
    tag: read('tag'),
    group: read('group'),
    routes: !!read('routes'),
  };
}

export function hashOf(view: View): string {
  const given = Object.entries(view).filter(([, value]) => value);
  return `#${new URLSearchParams(given.map(([key, value]) => [key, String(value)]))}`;
}

/** The tags in which, or in whose functions and files, each word of the search occurs. */
export function matching(
  tags: readonly GraphTag[],
  { search, orphans, group }: View,
  groups: Groups,
): GraphTag[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const hasWords = (text: string): boolean =>
    words.every((word) => text.toLowerCase().includes(word));
  const textOf = ({ name, senders, receivers }: GraphTag): string =>
    [
      name,
      ...[...senders, ...receivers].map((it) => `${it.name} ${it.file} ${it.durable ?? ''}`),
    ].join(' ');
  const found = tags.filter(
    (tag) =>
      (!orphans || tag.orphan) && (!group || groups.get(tag) === group) && hasWords(textOf(tag)),
  );
  const rankOf = ({ name }: GraphTag): number => (name === search ? 0 : hasWords(name) ? 1 : 2);
  return found.sort((a, b) => rankOf(a) - rankOf(b));
}

/** A tag, with the tags that lead to its senders and those that its receivers send. */
export function withNeighbours(tags: readonly GraphTag[], chosen: GraphTag): GraphTag[] {
  const senders = chosen.senders.slice(0, MOST_AROUND);
  const receivers = chosen.receivers.slice(0, MOST_AROUND);
  const leadsTo = (receiver: Endpoint, { scope, calledBy }: Endpoint): boolean =>
    scope === receiver.scope || calledBy.includes(receiver.scope);
  const others = tags.filter((tag) => tag !== chosen);
  // A tag on both sides is drawn twice, so that the arrows all run one way.
  const before = others
    .map((tag) => ({
      ...tag,
      senders: [],
      receivers: tag.receivers.filter((receiver) => senders.some((it) => leadsTo(receiver, it))),
    }))
    .filter((tag) => tag.receivers.length);
  const after = others
    .map((tag) => ({
      ...tag,
      receivers: [],
      senders: tag.senders.filter((sender) => receivers.some((it) => leadsTo(it, sender))),
    }))
    .filter((tag) => tag.senders.length);
  return [
    { ...chosen, senders, receivers },
    ...before.slice(0, MOST_AROUND),
    ...after.slice(0, MOST_AROUND),
  ];
}
