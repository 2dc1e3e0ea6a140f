import { hrefOf, isNormal, parseUrl } from './history/base.js';
import type { RouterHistory } from './history/router-history.js';
import { NotFound } from './matching/parameter.js';
import type { Routes } from './matching/routes.js';
import type { RouteMatch } from './route-table.js';

/** A path that ends in an extension. Digits alone, as in `/releases/1.2`, are none. */
const FILE = /^[^?#]*\.\d*[a-z][a-z\d]*([?#]|$)/i;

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
    const { base } = this.#history;
    const address = base.addressIn(href);
    const match = address === undefined ? undefined : this.#match(address);
    if (match) return match;
    const mayLackBase = base.prefix && url.startsWith('/');
    return (
      (mayLackBase ? this.#match(href) : undefined) ??
      this.#notFound(noRoute(url), address ?? (mayLackBase ? href : undefined))
    );
  }

  /** For a URL as a browser reads it: of a link, or in the address bar. */
  locateExactly(url: string): RouteMatch | NotFound {
    const href = this.#normalize(url);
    const address = href && this.#history.base.addressIn(href);
    return (address && this.#match(address)) || this.#notFound(noRoute(href ?? url), address);
  }

  /** The address in a match's href. */
  addressOf({ href }: RouteMatch): string {
    return this.#history.base.addressIn(href)!;
  }

  /** Whether only the catch-all takes a URL that names a file, such as `/files/report.pdf`. */
  isFile(match: RouteMatch): boolean {
    const isCatchAll = this.#routes.get(match.path).segments[0]?.kind === 'rest';
    return isCatchAll && !this.#history.base.isHash && FILE.test(this.addressOf(match));
  }

  #match(address: string): RouteMatch | NotFound | undefined {
    const match = this.#routes.match(address, this.#history.base.prefix + address);
    return match instanceof NotFound ? this.#notFound(match.reason, address) : match;
  }

  #notFound(reason: string, address: string | undefined): NotFound {
    // An href that starts with two slashes would lead to another site.
    const isOurs = address !== undefined && !address.startsWith('//');
    return new NotFound(reason, isOurs ? this.#history.base.prefix + address : undefined);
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

function noRoute(url: string): string {
  return `no route matches "${url}"`;
}
