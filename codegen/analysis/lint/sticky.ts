import { isSender, type Partners } from '../flow/partners.js';
import type { Flow } from '../flow/model.js';
import { quote, type Finding } from './finding.js';

export function findNeverSticky(_flow: Flow, partners: Partners): Finding[] {
  return partners.tagUses.flatMap((tagUse) => {
    const { use, tag } = tagUse;
    if (isSender(use) || !use.isSticky || !partners.knowsAllPartnersOf(tagUse)) return [];
    const senders = partners.of(tagUse);
    // With no sender at all, `never-sent` says so.
    if (!senders.length || senders.some((sender) => sender.use.isSticky)) return [];
    const send = tag.kind === 'class' ? 'postSticky' : 'sendSticky';
    const mend =
      use.role === 'read' ? `use ${send}` : `use ${send}, or make the receiver a normal one`;
    const message = `${quote(tag)} is never sent sticky, so there is no stored value to get; ${mend}`;
    return [{ code: 'never-sticky', site: use.site, message }];
  });
}
