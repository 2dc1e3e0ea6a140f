import { createBrowserHistory, createMemoryHistory } from '@tanstack/history';
import { check, readOptions } from '../../../core/internal.js';
import { Base, hrefOf, NO_ORIGIN } from './base.js';
import { RouterHistory } from './router-history.js';

/**
 * Keeps the route in the URL's path, after `base`. The server must answer each with the app.
 *
 * @example
 * createRouter({ routes, outlet, history: browserHistory({ base: '/shop' }) });
 */
export function browserHistory(options?: { base?: string | undefined }): RouterHistory {
  const { base = '/' } = readOptions(options, { base: checkPath });
  checkBrowser('browserHistory');
  const prefix = new URL(base, NO_ORIGIN).pathname.replace(/\/$/, '');
  return new RouterHistory(createBrowserHistory(), new Base(prefix), window);
}

/**
 * Keeps the route in the URL's fragment, for a server that knows nothing of routes.
 *
 * @example
 * createRouter({ routes, outlet, history: hashHistory() });
 */
export function hashHistory(): RouterHistory {
  checkBrowser('hashHistory');
  // A link that starts with two slashes would lead to another site.
  const path = location.pathname.replace(/^\/+/, '/');
  const base = new Base(`${path}${location.search}#`);
  return new RouterHistory(createBrowserHistory(), base, window);
}

/**
 * Keeps the route to itself: for Node, tests and embedded widgets.
 *
 * @example
 * createRouter({ routes, history: memoryHistory('/orders/7') });
 */
export function memoryHistory(url = '/'): RouterHistory {
  checkPath(url, 'url');
  const initialEntries = [hrefOf(new URL(url, NO_ORIGIN))];
  return new RouterHistory(createMemoryHistory({ initialEntries }), new Base(''));
}

function checkPath(path: unknown, name: string): void {
  const isPath = typeof path === 'string' && /^\/(?![/\\])/.test(path);
  check(isPath, name, 'a path that starts with one "/"');
}

function checkBrowser(name: string): void {
  check(typeof document === 'object', `${name}()`, 'called in a browser; use memoryHistory()');
}
