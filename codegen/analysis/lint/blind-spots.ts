import { displayPath } from '../../shared/diagnostic.js';
import { isUnknown } from '../flow/matching.js';
import type { Flow, Role } from '../flow/model.js';

const UNREPORTED: Partial<Record<Role, string>> = {
  send: 'receivers with no sender',
  receive: 'sends with no receiver',
  read: 'sends with no receiver',
  request: 'responders that nothing asks',
  respond: 'requests with no responder',
  bridge: 'tags with no sender or receiver',
  store: 'sends with no receiver',
  bind: 'classes that nothing binds',
};

/** One call that could mean anything turns a check off, and silence must not pass for a clean result. */
export function blindSpotsOf({ uses }: Flow): string[] {
  const notes = new Map<string, string>();
  for (const { role, via, site, tags } of uses) {
    const unreported = UNREPORTED[role];
    const isBlind = tags.some((tag) => isUnknown(tag) && !('keys' in tag && tag.keys.length));
    if (!unreported || !isBlind || notes.has(unreported)) continue;
    const what = role === 'bind' ? 'object' : 'tag';
    const place = `${displayPath(site.file)}:${site.line}`;
    notes.set(
      unreported,
      `Note: ${via} at ${place} may take any ${what}, so ${unreported} can go unreported.`,
    );
  }
  return [...notes.values()];
}
