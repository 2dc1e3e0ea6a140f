import { partnerRolesOf, type Partners, type TagUse, type OrphanCode } from '../flow/partners.js';
import { isDynamic, keyOf } from '../flow/matching.js';
import type { Flow, FlowTag, Role } from '../flow/model.js';
import { quote, type Finding } from './finding.js';
import { nearestTo } from './nearest.js';

const WORDS: Record<OrphanCode, readonly [problem: string, mend: string]> = {
  'never-received': ['is sent, but nothing receives it', 'add a receiver, or remove the send'],
  'never-sent': ['is received, but nothing sends it', 'send it, or remove the receiver'],
  'never-answered': [
    'is requested, but nothing answers it',
    'add a responder with respond or @Respond',
  ],
  'never-requested': [
    'is answered, but nothing requests it',
    'request it, or remove the responder',
  ],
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
  return partners.tagUses.flatMap((tagUse) => {
    const code = partners.orphanOf(tagUse);
    if (!code) return [];
    const [problem, mend] = WORDS[code];
    return [
      {
        code,
        site: tagUse.use.site,
        message: `${quote(tagUse.tag)} ${problem}; ${hintFor(tagUse) ?? mend}`,
      },
    ];
  });
}
