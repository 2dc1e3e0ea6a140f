import {
  Node,
  type ClassDeclaration,
  type ClassExpression,
  type ReadContext,
  type Type,
  type Use,
  type Value,
} from '../../api/api.js';
import type { FoundRoute } from './found.js';
import { isObject, readOptions, TEXT } from './options.js';
import { hasOwnShown, isUpdateForRouter } from './page-methods.js';
import { readPath } from './read-path.js';

type Class = ClassDeclaration | ClassExpression;

const RULES = {
  meta: ['an object of constants', isObject],
  group: TEXT,
  keep: ['true or false', (value: Value) => typeof value === 'boolean'],
} as const;

export function readRoute(
  page: Class,
  { args: [path, options], call }: Use,
  context: ReadContext,
): FoundRoute | undefined {
  const [pathNode = call ?? page, optionsNode = pathNode] = call?.getArguments() ?? [];
  if (typeof path !== 'string') {
    return void context.error(pathNode, "@Route needs a path, such as '/orders/:id'");
  }
  const pathParameters = readPath(path);
  if (typeof pathParameters === 'string') return void context.error(pathNode, pathParameters);

  const { meta, group, keep } = readOptions(options, RULES, optionsNode, context);
  const lineage = lineageOf(page.getType());
  if (!canConstruct(page, lineage)) {
    const mend = 'it must not be abstract, and its constructor must be public and need no argument';
    context.error(page, `the router constructs a page, so ${mend}`);
  }
  return {
    kind: 'route',
    path,
    pathParameters,
    page: context.reference(page),
    lineage: lineage.map((each) => context.reference(each)),
    place: context.reference(pathNode),
    group: group as string | undefined,
    meta,
    keep: (keep as boolean | undefined) ?? isUpdateForRouter(page),
    shown: hasOwnShown(page) ? false : undefined,
  };
}

/** By types and not by `extends` clauses, so that it sees through mixins. */
function lineageOf(type: Type): Class[] {
  if (type.isIntersection()) return type.getIntersectionTypes().flatMap(lineageOf);
  const declarations = type.getSymbol()?.getDeclarations() ?? [];
  const own = declarations.filter(
    (node) => Node.isClassDeclaration(node) || Node.isClassExpression(node),
  );
  return [...own, ...(type.getTargetType() ?? type).getBaseTypes().flatMap(lineageOf)];
}

function canConstruct(page: Class, lineage: readonly Class[]): boolean {
  const [constructor] = lineage.flatMap((each) => each.getConstructors());
  if (page.isAbstract()) return false;
  if (!constructor) return true;
  const needsNothing = constructor.getParameters().every((parameter) => parameter.isOptional());
  return needsNothing && String(constructor.getScope()) === 'public';
}
