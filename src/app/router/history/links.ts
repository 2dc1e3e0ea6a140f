import { parseUrl } from './base.js';

/** The URL that a click asks for in this tab, or `undefined` if the click means something else. */
export function urlOfClick(event: MouseEvent): URL | undefined {
  const isModified = event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
  if (event.defaultPrevented || event.button !== 0 || isModified) return undefined;
  const link = event
    .composedPath()
    .find((node): node is Element => node instanceof Element && node.matches('a[href],area[href]'));
  if (!link || link.matches('[download],[rel~=external i]')) return undefined;
  if (link instanceof HTMLElement && link.isContentEditable) return undefined;
  const target =
    link.getAttribute('target') ?? document.querySelector('base[target]')?.getAttribute('target');
  if (target && target.toLowerCase() !== '_self') return undefined;
  return parseUrl(link.getAttribute('href')!, link.baseURI);
}

/** Whether a browser would follow `url` by scrolling, and load nothing. */
export function isFragmentOfDocument({ href }: URL): boolean {
  return href.includes('#') && href.split('#')[0] === location.href.split('#')[0];
}
