import { check, realmWide } from '../../../core/internal.js';

export interface Redirect {
  readonly redirectTo: string;
}

/**
 * Return it to go to `url` instead: from an interceptor, a page's methods, a scheme's handler,
 * `notFound` or `failed`. `router.resume()` goes on afterwards.
 *
 * @example
 * router.intercept(({ to }) => (to.meta.login && !user ? redirect('/login') : true));
 */
export function redirect(url: string): Redirect {
  check(typeof url === 'string', 'url', 'a string');
  const made = { redirectTo: url };
  redirects().add(made);
  return made;
}

/** Not by its shape, for `enter` may happen to return a server's answer. */
export function isRedirect(value: unknown): value is Redirect {
  return redirects().has(value as object);
}

/** For `catch`: other routers have their redirects thrown, so that works here too. */
export function rethrowUnlessRedirect(thrown: unknown): Redirect {
  if (isRedirect(thrown)) return thrown;
  throw thrown;
}

function redirects(): WeakSet<object> {
  return realmWide('redirects', () => new WeakSet());
}
