import { Partners, isSender, type TagUse } from '../flow/partners.js';
import { isClassTag, isDynamic, isUnknown, keyOf, mayReach, nameOf } from '../flow/matching.js';
import type { Flow, Owner } from '../flow/model.js';
import { relativePath } from '../../project/paths.js';
import type { Endpoint, Graph, GraphRoute, GraphTag } from './model.js';

/** One tag of the graph. */
interface TagNode {
  /** The uses that are written with this tag. */
  readonly own: TagUse[];
  /** Those, and the patterns, dynamic tags and base classes that match it. */
  readonly all: Set<TagUse>;
}

export function buildGraph(flow: Flow): Graph {
  const partners = new Partners(flow.uses);
  const tagUses = partners.tagUses.filter(({ use }) => !use.isUnconfirmed);
  const order = new Map(tagUses.map((tagUse, at) => [tagUse, at]));
  const tags = nodesOf(tagUses, partners).map(({ own, all }) => {
    const members = [...all].sort((a, b) => order.get(a)! - order.get(b)!);
    return tagOf(own[0]!, members, flow, partners);
  });
  return {
    generator: 'apollo-rxbus',
    version: 1,
    tags: withUniqueIds(tags.sort(byName)),
    ...(flow.routes.length > 0 && { routes: routesOf(flow) }),
  };
}

function routesOf({ routes, folder }: Flow): GraphRoute[] {
  return routes
    .map(({ path, page, site: { file, line, column } }) => ({
      path,
      page: page.name,
      file: relativePath(folder, file),
      line,
      column,
    }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** A use of one exact tag has a node. Any other joins the nodes that it matches, if it can. */
function nodesOf(tagUses: readonly TagUse[], partners: Partners): TagNode[] {
  const nodes = new Map<string, TagNode>();
  const addToOwnNode = (tagUse: TagUse): void => {
    const node = nodes.get(nodeKeyOf(tagUse)) ?? { own: [], all: new Set() };
    nodes.set(nodeKeyOf(tagUse), node);
    node.own.push(tagUse);
    node.all.add(tagUse);
  };
  const addToMatchingNodes = (tagUse: TagUse): void => {
    // A tag that could be anything would join everything, and say nothing.
    const met = isUnknown(tagUse.tag) ? [] : [...nodes.values()].filter((it) => meets(tagUse, it));
    for (const { all } of met) all.add(tagUse);
    const needsOwnNode = !met.length || partners.orphanCodeOf(tagUse);
    if (needsOwnNode || nodes.has(nodeKeyOf(tagUse))) addToOwnNode(tagUse);
  };
  const inexact = tagUses.filter((tagUse) => !isExact(tagUse));
  tagUses.filter(isExact).forEach(addToOwnNode);
  // Receivers go first, so that a dynamic send finds the nodes that patterns have made.
  inexact.filter(({ use }) => !isSender(use)).forEach(addToMatchingNodes);
  inexact.filter(({ use }) => isSender(use)).forEach(addToMatchingNodes);
  return [...nodes.values()];
}

function nodeKeyOf(tagUse: TagUse): string {
  return `${isRequest(tagUse)} ${keyOf(tagUse.tag)}`;
}

/** A receiver's class is not exact, because it takes subclasses too. */
function isExact({ use, tag }: TagUse): boolean {
  return tag.kind === 'name' || (isSender(use) && !isDynamic(tag));
}

function meets(tagUse: TagUse, { own }: TagNode): boolean {
  const { use, tag } = tagUse;
  return own.some((other) => {
    if (isRequest(other) !== isRequest(tagUse) || isUnknown(other.tag)) return false;
    const isOtherSide = isSender(use) !== isSender(other.use);
    if (!isOtherSide && other.tag.kind !== 'name') return false;
    return isSender(use) ? mayReach(tag, other.tag) : mayReach(other.tag, tag);
  });
}

function tagOf(
  first: TagUse,
  members: readonly TagUse[],
  flow: Flow,
  partners: Partners,
): GraphTag {
  const { tag } = first;
  const kind = isRequest(first) ? 'request' : isClassTag(tag) ? 'class' : 'event';
  const classFile = tag.kind === 'class' ? `${relativePath(flow.folder, tag.type.file)}#` : '';
  const endpointsOf = (tagUses: readonly TagUse[]): Endpoint[] =>
    // A receiver is called once, however many of its tags match.
    [...new Map(tagUses.map((tagUse) => [tagUse.use, tagUse])).values()].map((tagUse) =>
      endpointOf(tagUse, flow),
    );
  return {
    id: `${kind}:${classFile}${nameOf(tag)}`,
    name: nameOf(tag),
    kind,
    form: isDynamic(tag) ? 'dynamic' : tag.kind === 'pattern' ? 'pattern' : 'exact',
    orphan: partners.orphanCodeOf(first) ?? null,
    bridged: !isUnknown(tag) && partners.isBridged(tag),
    ...(kind !== 'request' && !isUnknown(tag) && partners.isStored(tag) && { stored: true }),
    senders: endpointsOf(members.filter(({ use }) => isSender(use))),
    receivers: endpointsOf(members.filter(({ use }) => !isSender(use))),
  };
}

function endpointOf({ use, tag }: TagUse, { folder }: Flow): Endpoint {
  const { site, owner, calledBy, via, isSticky, durable } = use;
  const scopeOf = ({ location: { file, line, column } }: Owner): string =>
    `${relativePath(folder, file)}:${line}:${column}`;
  return {
    name: owner.name,
    scope: scopeOf(owner),
    calledBy: calledBy.map(scopeOf).sort(),
    via,
    tag: nameOf(tag),
    sticky: isSticky,
    ...(durable !== undefined && { durable }),
    file: relativePath(folder, site.file),
    line: site.line,
    column: site.column,
  };
}

function isRequest({ use }: TagUse): boolean {
  return use.role === 'request' || use.role === 'respond';
}

function byName(a: GraphTag, b: GraphTag): number {
  const [first, second] = a.name === b.name ? [a.id, b.id] : [a.name, b.name];
  return first === second ? 0 : first < second ? -1 : 1;
}

/** One file may have two classes of one name. */
function withUniqueIds(tags: readonly GraphTag[]): GraphTag[] {
  const taken = new Set<string>();
  return tags.map((tag) => {
    let { id } = tag;
    while (taken.has(id)) id += "'";
    taken.add(id);
    return { ...tag, id };
  });
}
