/** Stands in for the origin where there is none, or where only a path is being resolved. */
export const NO_ORIGIN = 'http://router.invalid';

/** A path from the root, with plain characters and no segment that starts with a dot or is empty. */
const NORMAL = /^(?=\/)(?:\/(?!%2[eE])[\w%~-][\w%~.-]*)*\/?(?:\?[\w%~.=&+-]+)?$/;

/** Whether `url` can skip the URL parser, which takes longer than matching does. */
export function isNormal(url: string): boolean {
  return NORMAL.test(url);
}

export function parseUrl(url: string, base?: string): URL | undefined {
  try {
    return new URL(url, base);
  } catch {
    return undefined;
  }
}

/** The path, query and fragment. */
export function hrefOf({ pathname, search, hash }: URL | Location): string {
  return pathname + search + hash;
}

/** What an href has in front of a route's address: nothing, `/shop`, or `/index.html#`. */
export class Base {
  readonly isHash: boolean;

  constructor(readonly prefix: string) {
    this.isHash = prefix.endsWith('#');
  }

  /** The address in an href, or `undefined` if that is not under this base. */
  addressIn(href: string): string | undefined {
    const { prefix } = this;
    if (!prefix) return href;
    if (this.isHash && `${href}#` === prefix) return '/';
    if (!href.startsWith(prefix)) return undefined;
    const rest = href.slice(prefix.length);
    if (!this.isHash) {
      if (rest.startsWith('/')) return rest;
      return /^([?#]|$)/.test(rest) ? `/${rest}` : undefined;
    }
    // A browser resolves no dots in a fragment. One that has no slash names an element.
    return /^(\/|$)/.test(rest) ? hrefOf(new URL(NO_ORIGIN + rest)) : undefined;
  }
}
