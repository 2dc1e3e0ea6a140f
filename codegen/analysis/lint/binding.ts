import { isDynamic, mayHaveClass } from '../flow/matching.js';
import type { ClassInfo, Flow, FlowTag, Role, Use } from '../flow/model.js';
import { distinct } from '../flow/tags.js';
import type { Finding } from './finding.js';

const OTHER_MENDS: Partial<Record<Role, string>> = {
  bind: ', pass a signal, or call bus.unbind',
  receive: ', or pass a signal',
};

export function findUnbound(flow: Flow): Finding[] {
  const bound = new Set(classesPassedTo('bind', flow).flatMap(({ lineage }) => lineage));
  const mend = flow.usesNest
    ? 'list it in the providers of a module'
    : 'pass an instance to bus.bind';
  return flow.subscribers
    .filter(({ type, isMixin }) => !isMixin && !bound.has(type.id))
    .map(({ type, site }) => ({
      code: 'never-bound',
      site,
      message: `nothing binds ${type.name}, so its handlers never run; ${mend}`,
    }));
}

export function findDroppedBinders(flow: Flow): Finding[] {
  const unbound = classesPassedTo('unbind', flow);
  const resetting = new Set(
    flow.uses.filter(({ via }) => via === 'reset').map(({ site }) => site.file),
  );
  const isUnbound = ({ role, tags }: Use): boolean =>
    role === 'bind' && unbound.some((type) => tags.some((tag) => mayHaveClass(tag, type)));
  const hasVagueUnbind = flow.uses.some(
    ({ role, tags }) => role === 'unbind' && tags.some(isDynamic),
  );
  return flow.uses.flatMap((use) => {
    const site = use.droppedAt;
    if (!site || resetting.has(site.file) || isUnbound(use)) return [];
    if (use.role === 'bind' && hasVagueUnbind && use.tags.some(isDynamic)) return [];
    const mend = `keep it and unbind it${OTHER_MENDS[use.role] ?? ''}; if it is to last, write void before the call`;
    const message = `the binder that ${use.via} returns is thrown away, so the subscription never ends; ${mend}`;
    return [{ code: 'dropped-binder', site, message, alsoAt: [use.site] }];
  });
}

/** The classes whose direct instances may be bound, or unbound. The router does both to pages. */
function classesPassedTo(role: 'bind' | 'unbind', { uses, classes, routes }: Flow): ClassInfo[] {
  const tags = uses.flatMap((use) => (use.role === role ? use.tags : []));
  const isExact = (tag: FlowTag): boolean => tag.kind === 'class' && !tag.orSubclass;
  const vague = distinct(tags.filter((tag) => !isExact(tag)));
  return [
    ...routes.map(({ page }) => page),
    ...tags.flatMap((tag) => (tag.kind === 'class' ? tag.type : [])),
    ...[...classes.values()].filter((type) => vague.some((tag) => mayHaveClass(tag, type))),
  ];
}
