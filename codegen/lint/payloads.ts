import { isSource, type Partners } from '../flow/partners.js';
import type { Flow } from '../flow/model.js';
import { acceptance } from './acceptance.js';
import { quote, type Finding } from './finding.js';

const MOST_NAMED = 3;

export function findRejectedPayloads(flow: Flow, partners: Partners): Finding[] {
  return partners.tagUses.flatMap((tagUse) => {
    const { use, tag } = tagUse;
    if (!isSource(use) || !use.payload || !partners.canJudge(tagUse)) return [];
    const receivers = partners.of(tagUse).map((partner) => partner.use);
    if (!receivers.length || receivers.some((it) => acceptance(flow, use, it) !== 'never'))
      return [];
    const takers = [
      ...new Set(receivers.map((it) => `${it.owner.name} takes ${it.accepts!.typeName}`)),
    ];
    const list = takers.slice(0, MOST_NAMED).join(', ') + (takers.length > MOST_NAMED ? ', …' : '');
    const who = use.role === 'send' ? 'receiver' : 'responder';
    const problem = `no ${who} of ${quote(tag)} accepts ${use.payload.typeName} (${list})`;
    const message = `${problem}; change the payload or the parameter's type`;
    return [{ code: 'rejected-payload', site: use.site, message }];
  });
}
