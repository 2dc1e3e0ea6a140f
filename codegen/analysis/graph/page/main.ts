import type { Graph, GraphTag } from '../model.js';
import { diagramOf, traitsOf, escapeInvisible } from './diagram.js';
import { byId, element, plural } from './dom.js';
import { draw } from './drawing.js';
import { groupsOf } from './groups.js';
import { detailsOf, optionOf, overviewOf } from './lists.js';
import { routesTableOf } from './routes.js';
import { Stage } from './stage.js';
import { hashOf, matching, viewOf, withNeighbours, type View } from './view.js';

/** A drawing with more arrows is slow to lay out, and no help to a reader. */
const MOST_ARROWS = 150;

const { tags, routes = [] } = JSON.parse(byId('data').textContent) as Graph;
const groups = groupsOf(tags);
const searchBox = byId<HTMLInputElement>('search');
const orphansBox = byId<HTMLInputElement>('orphans');
const stage = new Stage(byId('stage'));
const options = new Map(tags.map((tag, at) => [tag, optionOf(tag, at)]));

let view = viewOf(location.hash);
let listed: GraphTag[] = [];

function render(): void {
  // An address cannot hold a lone surrogate, so ids are compared as it spells them.
  const chosen =
    tags.find(({ id }) => id === view.tag) ??
    tags.find(({ id }) => view.tag && hashOf({ ...view, tag: id }) === hashOf(view));
  renderList(chosen);
  const listing = view.group || (view.search || view.orphans ? 'Matching tags' : 'All tags');
  const heading = view.routes ? 'Routes' : listing;
  byId('title').textContent = escapeInvisible(chosen?.name ?? heading);
  byId('traits').textContent = chosen ? traitsOf(chosen).join(', ') : '';
  byId('traits').className = chosen?.orphan ? 'orphan' : '';
  byId('routes').hidden = !routes.length || view.routes;
  byId('back').hidden = !chosen && !view.group && !view.routes;
  byId('back').textContent = `← ${chosen ? escapeInvisible(heading) : 'All tags'}`;
  byId('details').hidden = !chosen;
  byId('details').replaceChildren(...(chosen ? detailsOf(chosen) : []));

  const content = contentFor(chosen);
  const hadFocus = byId('stage').contains(document.activeElement);
  byId('zoom').hidden = !(content instanceof SVGElement);
  stage.show(content);
  if (hadFocus) byId('stage').focus();
}

function renderList(chosen: GraphTag | undefined): void {
  if (searchBox.value !== view.search) searchBox.value = view.search;
  orphansBox.checked = view.orphans;
  const found = matching(tags, view, groups);
  if (found.length !== listed.length || found.some((tag, at) => tag !== listed[at])) {
    byId('tags').replaceChildren(...found.map((tag) => options.get(tag)!));
  }
  listed = found;
  byId('matches').textContent =
    found.length < tags.length ? `${found.length} of ${tags.length}` : '';
  for (const [tag, option] of options) option.ariaSelected = String(tag === chosen);
  const active = chosen && options.get(chosen);
  searchBox.setAttribute('aria-activedescendant', active?.id ?? '');
  active?.scrollIntoView({ block: 'nearest' });
}

function contentFor(chosen: GraphTag | undefined): Element {
  const linkTo = ({ id }: GraphTag): string => hashOf({ ...view, tag: id });
  if (chosen) {
    const near = withNeighbours(tags, chosen);
    const sizeOf = (tag: GraphTag): number => tag.senders.length + tag.receivers.length;
    const cut = sizeOf(chosen) - sizeOf(near[0]!);
    if (cut) byId('traits').append(` (${cut} more are listed below, and not drawn)`);
    return draw(diagramOf(near), stage.maxWidth, linkTo, chosen);
  }
  if (view.routes) return routesTableOf(routes, tags, view);
  if (!listed.length) {
    const why = tags.length ? 'No tag matches.' : 'This project sends and receives nothing yet.';
    return element('p', { class: 'empty' }, why);
  }
  const diagram = diagramOf(listed);
  if (diagram.arrows.length <= MOST_ARROWS) return draw(diagram, stage.maxWidth, linkTo);
  byId('traits').textContent = 'Too many to draw at once: choose a group or a tag, or search.';
  return overviewOf(listed, view, groups);
}

/** Typing and stepping replace the entry in the history, so that Back skips them. */
function go(change: Partial<View>, how: 'pushState' | 'replaceState' = 'pushState'): void {
  view = { ...view, ...change };
  try {
    history[how](null, '', hashOf(view));
  } catch {
    // Browsers refuse this in a sandboxed frame, or when it comes too often. The page works without.
  }
  render();
}

function goBack(): void {
  if (view.tag) go({ tag: '' });
  else if (view.routes) go({ routes: false });
  else if (view.group) go({ group: '' });
  else if (view.search || view.orphans) go({ search: '', orphans: false });
}

function step(by: number): void {
  const at = listed.findIndex(({ id }) => id === view.tag);
  const next = at < 0 ? listed.at(by > 0 ? 0 : -1) : listed[at + by];
  if (next) go({ tag: next.id }, at < 0 ? 'pushState' : 'replaceState');
}

function startSearch(): void {
  searchBox.focus();
  searchBox.select();
}

function actionFor({ key, target }: KeyboardEvent): (() => void) | undefined {
  const isTyping = target === searchBox;
  const scrolls =
    byId('stage').contains(target as Node) || byId('details').contains(target as Node);
  if (key === 'Escape') return goBack;
  if (key === 'ArrowDown' && !scrolls) return () => step(1);
  if (key === 'ArrowUp' && !scrolls) return () => step(-1);
  if (isTyping) return key === 'Enter' && !view.tag ? () => step(1) : undefined;
  if (key === '/') return startSearch;
  if (key === '+' || key === '=') return () => stage.zoom(1.25);
  if (key === '-') return () => stage.zoom(0.8);
  return key === '0' ? () => stage.fit() : undefined;
}

document.addEventListener('keydown', (event) => {
  const isForBrowser = event.ctrlKey || event.metaKey || event.altKey || event.isComposing;
  const action = isForBrowser ? undefined : actionFor(event);
  if (action) event.preventDefault();
  action?.();
});
window.addEventListener('hashchange', () => {
  view = viewOf(location.hash);
  render();
});
searchBox.oninput = () =>
  go({ search: searchBox.value, tag: '', group: '', routes: false }, 'replaceState');
orphansBox.onchange = () => go({ orphans: orphansBox.checked, tag: '', routes: false });
byId('back').onclick = goBack;
byId('routes').onclick = () => go({ routes: true, tag: '', group: '' });
byId('zoom-in').onclick = () => stage.zoom(1.25);
byId('zoom-out').onclick = () => stage.zoom(0.8);
byId('zoom-fit').onclick = () => stage.fit();
for (const [{ id }, option] of options) option.onclick = () => go({ tag: id });

const orphanCount = tags.filter(({ orphan }) => orphan).length;
byId('summary').textContent = `${plural(tags.length, 'tag')}, ${plural(orphanCount, 'orphan')}`;
byId('routes').textContent = plural(routes.length, 'route');
render();
