import { ts } from '../../../project/typescript.js';
import { ourNameOf } from '../../../syntax/symbols.js';
import type { FlowContext } from '../calls/context.js';
import type { FlowTag, Route } from '../model.js';
import { siteOf } from './places.js';
import { bindingUses, type UseDraft } from './use-draft.js';

/** The classes with `@Route`. */
export function readRoutes({ checker, classes, constants, index }: FlowContext): Route[] {
  if (!index.identifiers.has('Route')) return [];
  return index.classes.flatMap((node) =>
    (ts.getDecorators(node) ?? []).flatMap((decorator) => {
      const call = decorator.expression;
      if (!ts.isCallExpression(call) || ourNameOf(checker, call.expression) !== 'Route') return [];
      const path = call.arguments[0] && constants.evaluate(call.arguments[0]);
      const page = classes.ofDeclaration(node);
      if (!page || path?.kind !== 'literal') return [];
      return { path: String(path.value), page, site: siteOf(decorator) };
    }),
  );
}

/** The router also binds and unbinds the pages of a table that is written by hand. */
export function usesOfRouteTables({ checker, classes, index }: FlowContext): UseDraft[] {
  if (!index.identifiers.has('createRouter')) return [];
  return (index.identifiers.get('load') ?? [])
    .filter(({ parent }) => ts.isObjectLiteralExpression(parent.parent))
    .flatMap((name) => {
      const result = checker.getTypeAtLocation(name).getCallSignatures()[0]?.getReturnType();
      const page = result && checker.getAwaitedType(result)?.getConstructSignatures()[0];
      const tags: FlowTag[] = page ? classes.tagsOf(page.getReturnType()) : [];
      return bindingUses('the router', name, tags);
    });
}
