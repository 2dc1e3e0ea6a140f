import type { GraphRoute, GraphTag } from '../model.js';
import { visible } from './diagram.js';
import { element, lookOf } from './dom.js';
import { hashOf, type View } from './view.js';

/** Each route with its page, and links to the tags that the page receives. */
export function routesTableOf(
  routes: readonly GraphRoute[],
  tags: readonly GraphTag[],
  view: View,
): HTMLElement {
  const rows = routes.map(({ path, page, file, line }) => {
    const received = tags.filter(({ receivers }) =>
      receivers.some((it) => it.file === file && it.name.startsWith(`${page}.`)),
    );
    const chips = received.map((tag) => {
      const link = { class: `chip ${lookOf(tag)}`, href: hashOf({ ...view, tag: tag.id }) };
      return element('a', link, visible(tag.name));
    });
    const cells = [
      element('code', {}, visible(path)),
      element('strong', {}, visible(page)),
      element('div', { class: 'chips' }, ...chips),
      element('code', {}, `${visible(file)}:${line}`),
    ];
    return element('tr', {}, ...cells.map((cell) => element('td', {}, cell)));
  });
  const headings = ['Path', 'Page', 'Receives', 'Where'].map((text) => element('th', {}, text));
  return element(
    'table',
    { class: 'routes' },
    element('thead', {}, element('tr', {}, ...headings)),
    element('tbody', {}, ...rows),
  );
}
