import { check, checkFunction, checkObject } from '../../../core/internal.js';
import type { RouteDefinition, RouteMatch, RouteMeta, RouteTable } from '../route-table.js';
import { ParameterList } from './parameter-list.js';
import { NotFound } from './parameter.js';
import { PathTree } from './path-tree.js';
import { parsePattern, type Segment } from './pattern.js';
import { Query } from './query.js';
import { hasBrokenEscape, indexOrEnd } from './text.js';

/** One route of a table, prepared for reading and writing its URLs. */
interface RouteEntry {
  readonly path: string;
  readonly meta: RouteMeta;
  readonly parameters: ParameterList;
  readonly segments: readonly Segment[];
  readonly definition: RouteDefinition;
}

type Outcome = RouteMatch | NotFound | undefined;

/** A router's routes. An address is a URL as they see it: path, query and fragment, with no base. */
export class Routes {
  readonly #byPath = new Map<string, RouteEntry>();
  readonly #tree = new PathTree<RouteEntry>();
  /** Routes with like parameters share a list. In a large table, matching waits on memory. */
  readonly #lists = new Map<string, ParameterList>();

  /** Adds all of the table, or throws and adds none of it. */
  add(table: RouteTable): void {
    checkObject(table, 'routes');
    const claims = new Map<PathTree<RouteEntry>, RouteEntry>();
    for (const [path, definition] of Object.entries(table)) {
      const route = this.#prepare(path, definition);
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
  match(address: string, href: string): Outcome {
    const end = indexOrEnd(address, '#', 0);
    const pathEnd = Math.min(indexOrEnd(address, '?', 0), end);
    const path = address.slice(0, pathEnd);
    const query = pathEnd < end ? new Query(address.slice(pathEnd + 1, end)) : undefined;
    const match = this.#matchPath(path, query, href);
    if (match && !(match instanceof NotFound)) return match;
    return this.#matchCatchAll(path, query, href) ?? match;
  }

  /** Throws unless the address leads back to the same route. */
  addressOf(path: string, params: Record<string, unknown> = {}): string {
    const { parameters, segments } = this.get(path);
    const address = parameters.write(path, segments, params);
    const winner = this.#tree.find(address.split('?')[0]!, 1, [], true)!;
    if (winner.path !== path) {
      throw new TypeError(`apollo-rxbus: "${address}" leads to ${winner.path}, not to ${path}`);
    }
    return address;
  }

  #matchPath(path: string, query: Query | undefined, href: string): Outcome {
    const captures: string[] = [];
    try {
      const route = this.#tree.find(path, 1, captures, path.includes('%'));
      return route && read(route, captures, query, href);
    } catch (error) {
      return brokenEscape(error, href);
    }
  }

  /** The catch-all also takes what is amiss for another route, and broken escapes as they are. */
  #matchCatchAll(path: string, query: Query | undefined, href: string): Outcome {
    const route = this.#tree.rest;
    // An href that starts with two slashes would lead to another site.
    if (!route || path.startsWith('//')) return undefined;
    const rest = path
      .slice(1)
      .replace(/\/$/, '')
      .replace(/[^/]+/g, (part) => (hasBrokenEscape(part) ? part.replaceAll('%', '%25') : part));
    try {
      const match = read(route, rest ? [rest] : [], query, href);
      return match instanceof NotFound ? undefined : match;
    } catch (error) {
      return brokenEscape(error, href);
    }
  }

  #prepare(path: string, definition: RouteDefinition): RouteEntry {
    checkFunction(definition?.load, `load of the route ${path}`);
    const { params = {}, meta = {} } = definition;
    const segments = parsePattern(path);
    const inPath = segments.filter(({ kind }) => kind !== 'literal');
    const hasSchema = Object.values(params).some(({ schema }) => schema);
    const key = hasSchema ? undefined : JSON.stringify([params, inPath]);
    const parameters = (key && this.#lists.get(key)) || new ParameterList(params, inPath, path);
    if (key) this.#lists.set(key, parameters);
    return { path, meta, parameters, segments, definition };
  }
}

function read(
  { path, meta, parameters }: RouteEntry,
  captures: readonly string[],
  query: Query | undefined,
  href: string,
): RouteMatch | NotFound {
  const params = parameters.read(captures, query);
  return params instanceof NotFound ? params : { path, href, params, meta };
}

function brokenEscape(error: unknown, href: string): NotFound {
  if (error instanceof URIError) return new NotFound(`"${href}" has a broken escape`);
  throw error;
}
