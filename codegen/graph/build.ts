import { Partners, isSender, type TagUse } from '../flow/partners.js';
import { isDynamic, isUnknown, keyOf, mayReach, nameOf } from '../flow/matching.js';
import type { Flow, Owner } from '../flow/model.js';
import { relativePath } from '../project/paths.js';
import type { Endpoint, Graph, GraphRoute, GraphTag } from './model.js';

/** The uses that name one tag, and all that meet there. */
interface TagNode {
  readonly own: TagUse[];
  readonly all: Set<TagUse>;
}

export function buildGraph(flow: Flow): Graph {
  const partners = new Partners(flow.uses);
  const tagUses = partners.tagUses.filter(({ use }) => !use.isUnconfirmed);
  const nodes = new Map<string, TagNode>();
  const open = (tagUse: TagUse): void => {
    const key = `${isRequest(tagUse)} ${keyOf(tagUse.tag)}`;
    if (!nodes.has(key)) nodes.set(key, { own: [], all: new Set() });
    nodes.get(key)!.own.push(tagUse);
    nodes.get(key)!.all.add(tagUse);
  };
  const join = (tagUse: TagUse): void => {
    // A tag that could be anything would join everything, and say nothing.
    const met = isUnknown(tagUse.tag) ? [] : [...nodes.values()].filter((it) => meets(tagUse, it));
    for (const { all } of met) all.add(tagUse);
    if (
      !met.length ||
      partners.orphanCodeOf(tagUse) ||
      nodes.has(`${isRequest(tagUse)} ${keyOf(tagUse.tag)}`)
    )
      open(tagUse);
  };
  const isPlain = ({ use, tag }: TagUse): boolean =>
    tag.kind === 'name' || (isSender(use) && !isDynamic(tag));
  const others = tagUses.filter((tagUse) => !isPlain(tagUse));
  tagUses.filter(isPlain).forEach(open);
  others.filter(({ use }) => !isSender(use)).forEach(join);
  others.filter(({ use }) => isSender(use)).forEach(join);

  const order = new Map(tagUses.map((tagUse, at) => [tagUse, at]));
  const tags = [...nodes.values()].map(({ own, all }) => {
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

function meets(tagUse: TagUse, { own }: TagNode): boolean {
  const { use, tag } = tagUse;
  return own.some((other) => {
    if (isRequest(other) !== isRequest(tagUse) || isUnknown(other.tag)) return false;
    const isAcross = isSender(use) !== isSender(other.use);
    if (!isAcross && other.tag.kind !== 'name') return false;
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
  const isClass = tag.kind === 'class' || tag.kind === 'dynamic-class';
  const kind = isRequest(first) ? 'request' : isClass ? 'class' : 'event';
  const home = tag.kind === 'class' ? `${relativePath(flow.folder, tag.type.file)}#` : '';
  const endpointsOf = (tagUses: readonly TagUse[]): Endpoint[] =>
    // A receiver is called once, however many of its tags match.
    [...new Map(tagUses.map((tagUse) => [tagUse.use, tagUse])).values()].map((tagUse) =>
      endpointOf(tagUse, flow),
    );
  return {
    id: `${kind}:${home}${nameOf(tag)}`,
    name: nameOf(tag),
    kind,
    form: isDynamic(tag) ? 'dynamic' : tag.kind === 'pattern' ? 'pattern' : 'exact',
    orphan: partners.orphanCodeOf(first) ?? null,
    bridged: !isUnknown(tag) && partners.isBridged(tag),
    senders: endpointsOf(members.filter(({ use }) => isSender(use))),
    receivers: endpointsOf(members.filter(({ use }) => !isSender(use))),
  };
}

function endpointOf({ use, tag }: TagUse, { folder }: Flow): Endpoint {
  const { site, owner, calledBy, via, isSticky } = use;
  const scopeOf = ({ location: { file, line, column } }: Owner): string =>
    `${relativePath(folder, file)}:${line}:${column}`;
  return {
    name: owner.name,
    scope: scopeOf(owner),
    calledBy: calledBy.map(scopeOf).sort(),
    via,
    tag: nameOf(tag),
    sticky: isSticky,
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
