import { hrefOf, isNormal, parseUrl } from './history/base.js';
import type { RouterHistory } from './history/router-history.js';
import { NotFound } from './matching/parameter.js';
import type { Routes } from './matching/routes.js';
import type { RouteMatch } from './route-table.js';

/** Says which route a URL means, in the terms of one history. */
export class Locator {
  readonly #routes: Routes;
  readonly #history: RouterHistory;

  constructor(routes: Routes, history: RouterHistory) {
    this.#routes = routes;
    this.#history = history;
  }

  /** For any text. A path from the root may leave out the base. */
  locate(url: string): RouteMatch | NotFound {
    const href = isNormal(url) ? url : this.#normalize(url);
    if (href === undefined) return new NotFound(`"${url}" is not a URL of this app`);
    const { prefix } = this.#history.base;
    return (
      this.#match(href) ??
      (prefix && url.startsWith('/') ? this.#routes.match(href, prefix + href) : undefined) ??
      noRoute(url)
    );
  }

  /** For a URL as a browser reads it: of a link, or in the address bar. */
  locateExactly(url: string): RouteMatch | NotFound {
    const href = this.#normalize(url);
    return (href === undefined ? undefined : this.#match(href)) ?? noRoute(href ?? url);
  }

  /** The address in a match's href. */
  addressOf({ href }: RouteMatch): string {
    return this.#history.base.addressIn(href)!;
  }

  #match(href: string): RouteMatch | NotFound | undefined {
    const { base } = this.#history;
    const address = base.addressIn(href);
    return address === undefined ? undefined : this.#routes.match(address, base.prefix + address);
  }

  /** The href of a URL, or `undefined` if it has another origin. */
  #normalize(text: string): string | undefined {
    const { base, href } = this.#history;
    const here = new URL(this.#history.url);
    const url = parseUrl(text, here.href);
    // Not by `origin`, which is 'null' for an app's own scheme and for `javascript:` alike.
    if (url?.protocol !== here.protocol || url.host !== here.host) return undefined;
    // With the route in the fragment, `?tab=2` and `../7` are relative to that.
    const isRelative = !/^\s*([/\\]|#\/|[a-z][\w+.-]*:)/i.test(text);
    const address = base.isHash && isRelative ? base.addressIn(href) : undefined;
    if (address === undefined) return hrefOf(url);
    return base.prefix + hrefOf(new URL(text, new URL(address, here)));
  }
}

function noRoute(url: string): NotFound {
  return new NotFound(`no route matches "${url}"`);
}
