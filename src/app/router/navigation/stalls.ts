import type { RouterHistory } from '../history/router-history.js';
import { isMatch, type Navigation } from './navigation.js';
import type { Warn } from './types.js';

/** Milliseconds after which a first page that has not come probably never will. */
const PATIENCE = 10_000;

const COMPLAINTS: Record<NonNullable<Navigation['waitsFor']>, string> = {
  interceptor: 'still waits for an interceptor, and nothing is shown until that answers',
  chunk:
    'is still loading. If its chunk imports a module that awaits router.start() at the top level, each waits for the other: remove that await',
  enter: 'is still in enter(), and nothing is shown until that ends. Move slow work to shown()',
};

/** Warns if a navigation leaves the screen empty for long. Gives the function that stops it. */
export function watchForStall(
  navigation: Navigation,
  history: RouterHistory,
  warn: Warn,
): () => void {
  if (history.shown) return () => {};
  const timer = setTimeout(() => {
    const { to, waitsFor } = navigation;
    if (history.shown || !isMatch(to) || !waitsFor) return;
    warn('page-stalled', `apollo-rxbus: the page at ${to.path} ${COMPLAINTS[waitsFor]}`);
  }, PATIENCE);
  return () => clearTimeout(timer);
}
