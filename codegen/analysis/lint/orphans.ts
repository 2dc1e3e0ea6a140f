import { append } from '../../shared/append.js';
import { partnerRolesOf, type Partners, type TagUse, type OrphanCode } from '../flow/partners.js';
import { isDynamic, keyOf } from '../flow/matching.js';
import type { Flow, FlowTag, Role } from '../flow/model.js';
import { listSome, placeOf, quote, type Finding } from './finding.js';
import { nearestTo } from './typos.js';

const WORDS: Record<OrphanCode, { done: string; partnerDoes: string; mend: string }> = {
  'never-received': {
    done: 'sent',
    partnerDoes: 'receives',
    mend: 'add a receiver, or remove the send',
  },
  'never-sent': { done: 'received', partnerDoes: 'sends', mend: 'send it, or remove the receiver' },
  'never-answered': {
    done: 'requested',
    partnerDoes: 'answers',
    mend: 'add a responder with respond or @Respond',
  },
  'never-requested': {
    done: 'answered',
    partnerDoes: 'requests',
    mend: 'request it, or remove the responder',
  },
};

/** Events and requests are apart, even on one tag. */
const MIX_UPS: Partial<Record<Role, readonly [other: Role, mend: string]>> = {
  send: ['respond', 'it has a responder, so use request'],
  request: ['receive', 'it has a receiver, so use send, or make that a responder'],
};

export function findOrphans(_flow: Flow, partners: Partners): Finding[] {
  const known = new Map<Role, Map<string, FlowTag>>();
  for (const { use, tag } of partners.tagUses) {
    if (!known.has(use.role)) known.set(use.role, new Map());
    if (!isDynamic(tag)) known.get(use.role)!.set(keyOf(tag), tag);
  }
  const hintFor = ({ use, tag }: TagUse): string | undefined => {
    const mixUp = MIX_UPS[use.role];
    if (mixUp && known.get(mixUp[0])?.has(keyOf(tag))) return mixUp[1];
    const candidates = partnerRolesOf(use).flatMap((role) => [
      ...(known.get(role)?.values() ?? []),
    ]);
    const nearest = nearestTo(tag, candidates);
    return nearest && `did you mean ${quote(nearest)}?`;
  };
  const byPlace = new Map<string, TagUse[]>();
  for (const tagUse of partners.tagUses) {
    const code = partners.orphanCodeOf(tagUse);
    if (code) append(byPlace, `${code} ${placeOf(tagUse.use.site)}`, tagUse);
  }
  return [...byPlace.values()].map((orphans) => {
    const first = orphans[0]!;
    const code = partners.orphanCodeOf(first)!;
    const { done, partnerDoes, mend } = WORDS[code];
    const tags = orphans.map(({ tag }) => quote(tag));
    const message =
      new Set(tags).size === 1
        ? `${tags[0]} is ${done}, but nothing ${partnerDoes} it; ${hintFor(first) ?? mend}`
        : `${listSome(tags)} may be ${done} here, but nothing ${partnerDoes} them; correct the tags, or narrow their type`;
    return { code, site: first.use.site, message };
  });
}
