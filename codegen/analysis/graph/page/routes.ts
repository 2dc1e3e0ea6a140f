import type { GraphRoute, GraphTag } from '../model.js';
import { escapeInvisible } from './diagram.js';
import { element, cssClassOf } from './dom.js';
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
      const link = { class: `chip ${cssClassOf(tag)}`, href: hashOf({ ...view, tag: tag.id }) };
      return element('a', link, escapeInvisible(tag.name));
    });
    const cells = [
      element('code', {}, escapeInvisible(path)),
      element('strong', {}, escapeInvisible(page)),
      element('div', { class: 'chips' }, ...chips),
      element('code', {}, `${escapeInvisible(file)}:${line}`),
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
