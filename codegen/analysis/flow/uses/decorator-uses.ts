import { classesOf, type Handler, type Model } from '../../../shared/model.js';
import { kindOf } from '../../../shared/handler-kinds/index.js';
import { ts } from '../../../project/typescript.js';
import { symbolOf } from '../../../syntax/symbols.js';
import { acceptedBy } from '../values/accepted-types.js';
import type { FlowContext } from '../calls/context.js';
import type { UseDraft } from './use-draft.js';
import type { FlowTag, Subscriber } from '../model.js';
import { inlineThreadOf, isSticky } from '../values/options.js';
import { siteOf } from './places.js';
import { nodeAt } from '../program/syntax-index.js';
import { ANY_CLASS, exactClass, named, withWildcards } from '../tags.js';

/** The handlers and the classes that the generator found. */
export function readDecorated(
  context: FlowContext,
  program: ts.Program,
  { modules }: Model,
): { drafts: UseDraft[]; subscribers: Subscriber[] } {
  const drafts: UseDraft[] = [];
  const subscribers: Subscriber[] = [];
  for (const { file, classes } of modules) {
    const source = program.getSourceFile(file)!;
    const decoratorOf = ({ decorator }: Handler): ts.Decorator =>
      ts.findAncestor(nodeAt(source, decorator.start), ts.isDecorator)!;
    for (const { handlers } of classes) {
      drafts.push(...handlers.map((handler) => draftOf(context, handler, decoratorOf(handler))));
      const node = decoratorOf(handlers[0]!).parent.parent as ts.ClassLikeDeclaration;
      const type = context.classes.ofDeclaration(node);
      const site = siteOf(node.name ?? node, node);
      if (type) subscribers.push({ type, site, isMixin: isMixin(context, node) });
    }
  }
  return { drafts, subscribers };
}

function draftOf(context: FlowContext, handler: Handler, node: ts.Decorator): UseDraft {
  const { kind, options, payload } = handler;
  const { decorator, filters } = kindOf(handler);
  const method = node.parent as ts.MethodDeclaration;
  // Lint looks up the classes of the filter by their ids.
  for (const reference of classesOf(handler)) context.classes.ofReference(reference);
  const tags = options.tags.map((tag): FlowTag => {
    if (typeof tag === 'string') return kind === 'receive' ? withWildcards(named(tag)) : named(tag);
    const type = context.classes.ofReference(tag);
    return type ? exactClass(type) : ANY_CLASS;
  });
  const acceptsAll = filters && !payload.filter;
  const use = {
    role: kind,
    via: `@${decorator}`,
    site: siteOf(node),
    tags,
    isSticky: isSticky(options),
    subscriber: context.classes.ofDeclaration(method.parent as ts.ClassLikeDeclaration),
    accepts: acceptsAll ? undefined : acceptedBy(context, method, payload.filter),
    hasFilter: filters && !acceptsAll,
    mismatch: options.mismatch,
    filtersAsBusSays: filters && options.filter === undefined,
    durable: options.durable,
    inlineThread: kind === 'receive' ? inlineThreadOf(options) : undefined,
  };
  return { use, node, calls: [], handler: method };
}

function isMixin({ checker }: FlowContext, { heritageClauses }: ts.ClassLikeDeclaration): boolean {
  const clause = heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  const base = clause?.types[0] && symbolOf(checker, clause.types[0].expression)?.valueDeclaration;
  return !!base && ts.isParameter(base);
}
