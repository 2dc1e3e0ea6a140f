import {
  code,
  defineProcessor,
  lazy,
  type Code,
  type EmitContext,
  type Reference,
} from '../../api/api.js';
import { checkConflicts, checkParams, checkStaysLazy } from './check-routes.js';
import type { Found, FoundParam, FoundRoute } from './found.js';
import { readParam } from './read-param.js';
import { readRoute } from './read-route.js';

const ENTRY_POINT = 'apollo-rxbus/router';

/** Writes the table of pages that `createRouter` takes. */
export const router = defineProcessor({
  name: 'router',
  decorators: [
    { from: ENTRY_POINT, name: 'Route', on: ['class'], erasable: true },
    { from: ENTRY_POINT, name: 'Param', on: ['field'], erasable: true },
  ],
  read(use, context): Found | undefined {
    return use.decorator === 'Route'
      ? readRoute(use.node, use, context)
      : readParam(use.node, use, context);
  },
  emit,
});

function emit(found: Found[], context: EmitContext): void {
  const routes = found.filter((each) => each.kind === 'route');
  const pageFiles = new Set(routes.map(({ page }) => page.file));
  const byOwner = new Map<Reference, FoundParam[]>();
  for (const param of found.filter((each) => each.kind === 'param')) {
    byOwner.set(param.owner, [...(byOwner.get(param.owner) ?? []), param]);
    checkStaysLazy(param.parser.schema, param.place, pageFiles, context);
  }
  checkConflicts(routes, context);

  const table: Record<string, object> = {};
  for (const route of routes) {
    // Bases first, so that a subclass's declaration of a field replaces theirs.
    const declared = route.lineage.toReversed().flatMap((owner) => byOwner.get(owner) ?? []);
    const params = [...new Map(declared.map((param) => [param.field, param])).values()];
    checkParams(route, params, context);
    checkStaysLazy(route.meta, route.place, pageFiles, context);
    table[route.path] = definitionOf(route, params);
  }
  context.file('routes.generated.ts', printTable(table));
}

function definitionOf(route: FoundRoute, params: readonly FoundParam[]): object {
  const entries = params.map(({ field, name, parser, isRequired }) => {
    const inPath = route.pathParameters.find((each) => each.name === name);
    const optional = inPath ? inPath.isOptional : !isRequired;
    return [field, { ...(name !== field && { name }), ...parser, ...(optional && { optional }) }];
  });
  return {
    load: lazy(route.page, { group: route.group }),
    ...(params.length > 0 && { params: Object.fromEntries(entries) as object }),
    ...(route.meta !== undefined && { meta: route.meta }),
    ...(route.keep !== undefined && { keep: route.keep }),
    ...(route.shown !== undefined && { shown: route.shown }),
  };
}

function printTable(table: object): Code {
  return code`
    /** Pass it to \`createRouter\`, or to \`add\` on a router. */
    export const routes = ${table} as const;
  `;
}
