import { check, checkObject } from '../../arguments.js';
import type { RouteMatch, RouteTable } from '../route-table.js';
import { NotFound } from './parameter.js';
import { PathTree } from './path-tree.js';
import { indexOrEnd } from './query.js';
import { RouteEntry } from './route-entry.js';

/** A router's routes. An address is a URL as they see it: path, query and fragment, with no base. */
export class Routes {
  readonly #byPath = new Map<string, RouteEntry>();
  readonly #tree = new PathTree<RouteEntry>();

  /** Adds all of the table, or throws and adds none of it. */
  add(table: RouteTable): void {
    checkObject(table, 'routes');
    const claims = new Map<PathTree<RouteEntry>, RouteEntry>();
    for (const [path, definition] of Object.entries(table)) {
      const route = new RouteEntry(path, definition);
      for (const node of this.#tree.endsOf(route.segments)) {
        const rival = node.value ?? claims.get(node);
        if (rival) {
          throw new Error(`apollo-rxbus: the routes ${rival.path} and ${path} match the same URL`);
        }
        claims.set(node, route);
      }
    }
    for (const [node, route] of claims) {
      node.value = route;
      this.#byPath.set(route.path, route);
    }
  }

  get(path: string): RouteEntry {
    const route = this.#byPath.get(path);
    check(route, `"${path}"`, 'the path of a route');
    return route;
  }

  /** `href` is passed on to the match. Gives `undefined` if no route has the address's path. */
  match(address: string, href: string): RouteMatch | NotFound | undefined {
    const end = indexOrEnd(address, '#', 0);
    const pathEnd = Math.min(indexOrEnd(address, '?', 0), end);
    const path = address.slice(0, pathEnd);
    const captures: string[] = [];
    try {
      const route = this.#tree.find(path, 1, captures, path.includes('%'));
      if (!route) return undefined;
      const params = route.readParams(captures, address.slice(pathEnd + 1, end));
      if (params instanceof NotFound) return params;
      return { path: route.path, href, params, meta: route.meta };
    } catch (error) {
      if (error instanceof URIError) return new NotFound(`"${href}" has a broken escape`);
      throw error;
    }
  }

  /** Throws unless the address leads back to the same route. */
  addressOf(path: string, params: Record<string, unknown> = {}): string {
    const address = this.get(path).writeAddress(params);
    const winner = this.#tree.find(address.split('?')[0]!, 1, [], true)!;
    if (winner.path !== path) {
      throw new TypeError(`apollo-rxbus: "${address}" leads to ${winner.path}, not to ${path}`);
    }
    return address;
  }
}
