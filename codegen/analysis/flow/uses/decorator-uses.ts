import {
  classesOf,
  type Handler,
  type Model,
  type SubscriberClass,
} from '../../../shared/model.js';
import { kindOf } from '../../../shared/handler-kinds/index.js';
import { ts } from '../../../project/typescript.js';
import { isMixin } from '../../../syntax/lineage.js';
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
  { modules, heirs }: Model,
): { drafts: UseDraft[]; subscribers: Subscriber[] } {
  const drafts = heirs.flatMap((heir) => draftsOfHeir(context, program, heir));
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
      if (type) subscribers.push({ type, site, isMixin: isMixin(context.checker, node) });
    }
  }
  return { drafts, subscribers };
}

function draftOf(context: FlowContext, handler: Handler, node: ts.Decorator): UseDraft {
  const { kind, options, payload } = handler;
  const method = node.parent as ts.MethodDeclaration;
  const acceptsAll = kindOf(handler).filters && !payload.filter;
  const use = {
    ...useOf(context, handler, method.parent as ts.ClassLikeDeclaration),
    site: siteOf(node),
    accepts: acceptsAll ? undefined : acceptedBy(context, method, payload.filter),
    inlineThread: kind === 'receive' ? inlineThreadOf(options) : undefined,
  };
  return { use, node, calls: [], handler: method };
}

function useOf(
  context: FlowContext,
  handler: Handler,
  owner: ts.ClassLikeDeclaration,
): Omit<UseDraft['use'], 'site'> {
  const { kind, options, payload } = handler;
  const { decorator, filters } = kindOf(handler);
  // Lint looks up the classes of the filter by their ids.
  for (const reference of classesOf(handler)) context.classes.ofReference(reference);
  const tags = options.tags.map((tag): FlowTag => {
    if (typeof tag === 'string') return kind === 'receive' ? withWildcards(named(tag)) : named(tag);
    const type = context.classes.ofReference(tag);
    return type ? exactClass(type) : ANY_CLASS;
  });
  return {
    role: kind,
    via: `@${decorator}`,
    tags,
    isSticky: isSticky(options),
    subscriber: context.classes.ofDeclaration(owner),
    hasFilter: filters && !!payload.filter,
    mismatch: options.mismatch,
    filtersAsBusSays: filters && options.filter === undefined,
    durable: options.durable,
  };
}

/** The base's own use stands for the tags, so this one only adds what the subclass takes. */
function draftsOfHeir(
  context: FlowContext,
  program: ts.Program,
  heir: SubscriberClass,
): UseDraft[] {
  const source = program.getSourceFile(heir.location.file)!;
  const node = ts.findAncestor(nodeAt(source, heir.body.start), ts.isClassLike)!;
  return heir.handlers.flatMap((handler) => {
    const { typeName } = handler.inherited!;
    if (typeName === undefined) return [];
    const { filter } = handler.payload;
    const use = {
      ...useOf(context, handler, node),
      site: siteOf(node.name ?? node, node),
      accepts: filter && { typeName: () => typeName, tests: filter },
      mayHaveUnusedTags: true,
    };
    const name = [heir.name, handler.method].filter(Boolean).join('.');
    return { use, node, calls: [], owner: { name, location: heir.location } };
  });
}
