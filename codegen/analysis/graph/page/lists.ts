import type { Endpoint, GraphTag } from '../model.js';
import { traitsOf, escapeInvisible } from './diagram.js';
import { element, cssClassOf, plural } from './dom.js';
import { groupBy, type Groups } from './groups.js';
import { hashOf, type View } from './view.js';

/** A row of the list at the side. */
export function optionOf(tag: GraphTag, at: number): HTMLElement {
  const { senders, receivers, orphan } = tag;
  const name = escapeInvisible(tag.name);
  return element(
    'li',
    {
      id: `tag-${at}`,
      role: 'option',
      class: cssClassOf(tag),
      title: [name, ...traitsOf(tag)].join(', '),
    },
    element('code', {}, name),
    element('small', {}, orphan?.replace('-', ' ') ?? `${senders.length} → ${receivers.length}`),
  );
}

/** For more tags than a drawing can show: a card for each group. */
export function overviewOf(tags: readonly GraphTag[], view: View, groups: Groups): HTMLElement {
  const byGroup = groupBy(tags, (tag) => groups.get(tag)!);
  const cards = [...byGroup.keys()].sort().map((group) => {
    const members = byGroup.get(group)!;
    const orphans = members.filter(({ orphan }) => orphan).length;
    const counts =
      plural(members.length, 'tag') + (orphans ? `, ${plural(orphans, 'orphan')}` : '');
    const chips = members.map((tag) => {
      const short = tag.name.startsWith(group) && tag.name.slice(group.length + 1);
      const title = [escapeInvisible(tag.name), ...traitsOf(tag)].join(', ');
      // The list at the side is the keyboard's way to a tag; here, Tab goes from card to card.
      const link = {
        class: `chip ${cssClassOf(tag)}`,
        href: hashOf({ ...view, tag: tag.id }),
        tabindex: -1,
        title,
      };
      return element('a', link, escapeInvisible(short || tag.name));
    });
    const heading = element('a', { href: hashOf({ ...view, group }) }, escapeInvisible(group));
    return element(
      'section',
      {},
      element('h3', {}, heading, counts),
      element('div', { class: 'chips' }, ...chips),
    );
  });
  return element('div', { class: 'groups' }, ...cards);
}

/** Every sender and receiver of a tag, with file and line. */
export function detailsOf(tag: GraphTag): HTMLElement[] {
  const [from, to] = tag.kind === 'request' ? ['requester', 'responder'] : ['sender', 'receiver'];
  return [sideOf(tag, from, tag.senders), sideOf(tag, to, tag.receivers)];
}

function sideOf(tag: GraphTag, noun: string, endpoints: readonly Endpoint[]): HTMLElement {
  const rows = endpoints.map(({ name, via, tag: written, sticky, durable, file, line }) => {
    const how = [
      via,
      written !== tag.name && escapeInvisible(written),
      sticky && !/Sticky/.test(via) && 'sticky',
      durable && `durable ${escapeInvisible(durable)}`,
    ];
    return element(
      'li',
      {},
      element('strong', {}, escapeInvisible(name)),
      element('span', {}, how.filter(Boolean).join(' · ')),
      element('code', {}, `${escapeInvisible(file)}:${line}`),
    );
  });
  const list = rows.length ? element('ul', {}, ...rows) : element('span', {}, whyNone(tag));
  return element('section', {}, element('h3', {}, plural(rows.length, noun)), list);
}

function whyNone({ orphan, bridged, stored, form }: GraphTag): string {
  if (orphan) return 'None in this project: the tag is an orphan.';
  if (bridged) return 'None in this project, but the tag crosses a bridge.';
  if (stored) return 'None in this project, but the tag goes through a store.';
  if (form === 'dynamic') return 'Not known before the program runs.';
  return 'None by name, but a dynamic tag, untyped code or a library may match.';
}
