import { check } from '../../../core/internal.js';

export interface Redirect {
  readonly redirectTo: string;
}

/**
 * What an interceptor returns to go to `url` instead. `router.resume()` goes on afterwards.
 *
 * @example
 * router.intercept(({ to }) => (to.meta.login && !user ? redirect('/login') : true));
 */
export function redirect(url: string): Redirect {
  check(typeof url === 'string', 'url', 'a string');
  return { redirectTo: url };
}
