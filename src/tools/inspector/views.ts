import type { Apollo, StickyChange } from '../../core/index.js';
import { PORT } from '../../core/internal.js';
import { asText, describeTag, describeValue } from './describe.js';
import { element } from './element.js';
import type { History, Tree } from './history.js';
import type { Story } from './story.js';

/** One list of the panel. */
export interface View {
  readonly title: string;
  readonly whenEmpty: string;
  count(): number;
  /** Those that pass the filter, in the order shown. */
  rows(): HTMLElement[];
}

/** Few enough to draw several times a second. The filter reaches the others. */
const MOST_ROWS = 50;
const MOST_CHILDREN = 20;

export function viewsOf(bus: Apollo, history: History): View[] {
  const latest = <Item>(items: Item[], isShown: (item: Item) => boolean): Item[] =>
    items.filter(isShown).slice(-MOST_ROWS).reverse();
  const isWanted = ({ name }: { name: string }): boolean => history.isWanted(name);
  const hasWanted = ({ story, children }: Tree): boolean =>
    isWanted(story) || children.some(hasWanted);
  return [
    {
      title: 'Events',
      whenEmpty: 'No event yet.',
      count: () => history.counts.events,
      rows: () => latest(history.trees(), hasWanted).map(treeRow),
    },
    {
      title: 'Sticky',
      whenEmpty: 'Nothing is stored.',
      count: () => stickyValuesOf(bus).length,
      rows: () =>
        latest(stickyValuesOf(bus), ({ tag }) => history.isWanted(describeTag(tag))).map(
          ({ tag, data }) => row(describeTag(tag), [], describeValue(data)),
        ),
    },
    {
      title: 'Dead',
      whenEmpty: 'No event went unheard.',
      count: () => history.counts.dead,
      rows: () => latest(history.dead, isWanted).map((story) => treeRow({ story, children: [] })),
    },
    {
      title: 'Warnings',
      whenEmpty: 'No warning.',
      count: () => history.counts.warnings,
      rows: () =>
        latest(history.warnings, isWanted).map(({ name, code, message }) =>
          row(name, [code], message),
        ),
    },
    {
      title: 'Bound',
      whenEmpty: 'Nobody is bound.',
      count: () => bus[PORT].receivers().length + bus[PORT].responders.size,
      rows: () =>
        latest(boundOf(bus), ({ tags }) => history.isWanted(tags)).map(({ name, count, tags }) =>
          row(name, [`×${count}`], tags),
        ),
    },
  ];
}

function stickyValuesOf(bus: Apollo): StickyChange[] {
  const values: StickyChange[] = [];
  bus.stickyChanges.subscribe((change) => values.push(change)).unsubscribe();
  return values;
}

/** By handler, the most numerous last, since that is where a leak is. */
function boundOf(bus: Apollo): { name: string; tags: string; count: number }[] {
  const { responders } = bus[PORT];
  const groups = new Map<string, { name: string; tags: string; count: number }>();
  for (const { handler } of [...bus[PORT].receivers(), ...responders.values()]) {
    const name = handler.kind === 'link' ? 'a bridge or store' : asText(handler.name);
    const tags = asText(handler.tags.map(describeTag).join(', '));
    const group = groups.get(`${name} ${tags}`) ?? { name, tags, count: 0 };
    groups.set(`${name} ${tags}`, group);
    group.count++;
  }
  return [...groups.values()].sort((a, b) => a.count - b.count || b.name.localeCompare(a.name));
}

function row(name: string, marks: readonly string[], detail: string, story?: Story): HTMLElement {
  const head = element('div', { className: 'head' }, element('b', {}, name));
  head.append(...marks.map((mark) => element('small', {}, mark)));
  if (story?.cause) head.append(element('i', {}, `from ${story.cause.receiver}`));
  else if (story) head.append(element('time', {}, new Date(story.time).toTimeString().slice(0, 8)));
  return element('li', {}, head, element('code', {}, detail));
}

function treeRow({ story, children }: Tree): HTMLElement {
  const item = row(story.name, story.marks, story.payload, story);
  for (const { tone, receiver, text } of story.outcomes()) {
    const who = receiver ? [element('strong', {}, receiver), ' '] : [];
    item.append(element('p', { className: tone }, ...who, text));
  }
  if (children.length === 0) return item;
  const list = element('ol', {}, ...children.slice(0, MOST_CHILDREN).map(treeRow));
  const hidden = children.length - MOST_CHILDREN;
  if (hidden > 0) list.append(element('li', {}, element('i', {}, `and ${hidden} more`)));
  item.append(list);
  return item;
}
