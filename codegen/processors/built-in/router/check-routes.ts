import { createRequire } from 'node:module';
import { Reference, type EmitContext, type Value } from '../../api/api.js';
import type { FoundParam, FoundRoute } from './found.js';

/** Reports two routes that some URL matches equally well. */
export function checkConflicts(routes: readonly FoundRoute[], context: EmitContext): void {
  // Loaded here, so that a project with no routes does not wait for it.
  const { routeNodeKeys } = createRequire(import.meta.url)('rou3') as typeof import('rou3');
  const byKey = new Map<string, FoundRoute>();
  for (const route of routes) {
    // A `:name*` that takes nothing yields to any other route, so it claims what a `:name+` does.
    const keys = routeNodeKeys(route.path.replace(/\*\/?$/, '+'));
    const rival = keys.map((key) => byKey.get(key)).find(Boolean);
    if (rival) {
      const first = `${describe(rival)} at ${rival.place.file}:${rival.place.line}`;
      context.error(route.place, `${describe(route)} and ${first} match the same URL; change one`);
    } else {
      for (const key of keys) byKey.set(key, route);
    }
  }
}

/** Reports where a route's path and its page's fields do not fit. */
export function checkParams(
  route: FoundRoute,
  params: readonly FoundParam[],
  context: EmitContext,
): void {
  const byName = new Map<string, FoundParam>();
  for (const param of params) {
    const rival = byName.get(param.name);
    if (rival) {
      context.error(
        param.place,
        `${param.field} and ${rival.field} are both named "${param.name}"`,
      );
    }
    byName.set(param.name, param);
  }

  for (const { name, isOptional, isRest } of route.pathParameters) {
    const param = byName.get(name);
    if (!param) {
      const field = isOptional ? `${name} = ''` : `${name}!: string`;
      const mend = `add "@Param() ${field}", or give a field { name: '${name}' }`;
      context.error(route.place, `${route.page.name} has no field for :${name}; ${mend}`);
    } else if (param.parser.array && !isRest) {
      context.error(
        route.place,
        `${param.field} is an array, but :${name} is one segment; write :${name}+`,
      );
    } else if (param.isRequired && isOptional) {
      context.error(
        param.place,
        `${route.path} may leave ${param.field} out; give it a default or a "?"`,
      );
    }
  }
}

/** Reports what the table would import from a page's module, which could then not be lazy. */
export function checkStaysLazy(
  value: Value,
  place: Reference,
  pageFiles: ReadonlySet<string>,
  context: EmitContext,
): void {
  if (value instanceof Reference) {
    if (!pageFiles.has(value.file)) return;
    const reason = `${value.name} is needed before the page loads`;
    context.error(
      place,
      `${reason}, and would put ${value.file} in the first download; move it to another module`,
    );
  } else if (typeof value === 'object' && value !== null) {
    for (const member of Object.values(value)) checkStaysLazy(member, place, pageFiles, context);
  }
}

function describe({ page, path }: FoundRoute): string {
  return `${page.name} (${path})`;
}
