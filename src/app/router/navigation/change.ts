import type { Locator } from '../locator.js';
import type { RouteMatch } from '../route-table.js';
import type { Navigation } from './navigation.js';

/** The first part of a URL that differs from that of the page on show. */
export type Change = 'route' | 'path' | 'query' | 'fragment';

/** To ask for the very same URL is to ask for the page anew, so that counts as `'query'`. */
export function changeBetween(
  from: RouteMatch | undefined,
  to: RouteMatch,
  { hasMoved, redirectedFrom }: Navigation,
  locator: Locator,
): Change {
  if (from?.path !== to.path) return 'route';
  const [here = ''] = locator.addressOf(from).split('#');
  const [there = '', fragment] = locator.addressOf(to).split('#');
  if (here.split('?')[0] !== there.split('?')[0]) return 'path';
  const isOnlyFragment = here === there && (fragment !== undefined || hasMoved);
  return isOnlyFragment && !redirectedFrom ? 'fragment' : 'query';
}
