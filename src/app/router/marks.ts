import type { RouteDefinition } from './route-table.js';

// What the decorators saw, by prototype. Marks route nothing: they only expose a stale table.
const paths = new WeakMap<object, Set<string>>();
const fields = new WeakMap<object, Set<string>>();

export function markPath(prototype: object, path: string): void {
  paths.set(prototype, (paths.get(prototype) ?? new Set<string>()).add(path));
}

export function markField(prototype: object, field: string): void {
  fields.set(prototype, (fields.get(prototype) ?? new Set<string>()).add(field));
}

/** Throws if the page's decorators have changed since its route was generated. */
export function checkMarks(page: object, path: string, route: RouteDefinition): void {
  const prototype = Object.getPrototypeOf(page) as object;
  // Only a generated route has a path that its class repeats; one made by hand may say anything.
  const markedPaths = paths.get(prototype);
  if (!markedPaths?.has(path)) return;
  for (let at: object | null = prototype; at; at = Object.getPrototypeOf(at) as object | null) {
    for (const field of fields.get(at) ?? []) {
      if (route.params?.[field]) continue;
      throw new Error(
        `apollo-rxbus: the route ${path} is stale, for it lacks ${page.constructor.name}.${field}: run "npx apollo-rxbus generate"`,
      );
    }
  }
}
