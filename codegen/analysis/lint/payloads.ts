import { isDynamic, keyOf, nameOf } from '../flow/matching.js';
import type { Flow, Payload, Use } from '../flow/model.js';
import { isSender, type Partners, type TagUse } from '../flow/partners.js';
import { acceptance } from './acceptance.js';
import { listSome, quote, type Finding } from './finding.js';
import { nearMissOf } from './near-miss.js';

/** What one receiver does with a payload, as far as types tell. */
type Outcome =
  /** It may take the payload, and counts as a typed receiver that did. */
  | { readonly kind: 'taken' }
  /** It has nothing to say: it takes everything, picks by a pattern, or is told to skip. */
  | { readonly kind: 'indifferent' }
  /** It chooses other payloads, which is a fault only if nobody takes this one. */
  | { readonly kind: 'refused' }
  | { readonly kind: 'near-miss'; readonly reason: string };

const MEND = "change the payload or the parameter's type";

/** Warns where the bus would, with `payload-mismatch` or `payload-refused`. */
export function findRejectedPayloads(flow: Flow, partners: Partners): Finding[] {
  return partners.tagUses.flatMap((sent) => {
    const { use, tag } = sent;
    if (!isSender(use) || !use.payload || use.isUnconfirmed || isDynamic(tag)) return [];
    const problem = problemOf(flow, sent, use.payload, partners.of(sent));
    return problem
      ? { code: 'rejected-payload', site: use.site, message: `${problem}; ${MEND}` }
      : [];
  });
}

function problemOf(
  flow: Flow,
  sent: TagUse,
  payload: Payload,
  receivers: readonly TagUse[],
): string | undefined {
  const missed: string[] = [];
  const refusers: Use[] = [];
  const takers: Use[] = [];
  for (const receiver of receivers) {
    const outcome = outcomeOf(flow, sent, payload, receiver);
    if (outcome.kind === 'near-miss') missed.push(`${receiver.use.owner.name} (${outcome.reason})`);
    else if (outcome.kind === 'refused') refusers.push(receiver.use);
    else if (outcome.kind === 'taken') takers.push(receiver.use);
  }
  if (missed.length) return `the payload of ${quote(sent.tag)} does not fit ${listSome(missed)}`;

  // The bus cannot see a function's parameter type, so only a filter offsets a filter's refusal.
  const isTaken = ({ hasFilter }: Use): boolean =>
    takers.some((taker) => !hasFilter || taker.hasFilter || taker.isUnconfirmed);
  if (refusers.every(isTaken)) return undefined;
  const who = sent.use.role === 'send' ? 'receiver' : 'responder';
  const list = listSome(refusers.map((it) => `${it.owner.name} takes ${it.accepts!.typeName()}`));
  return `no ${who} of ${quote(sent.tag)} accepts ${payload.typeName()} (${list})`;
}

function outcomeOf(flow: Flow, sent: TagUse, payload: Payload, { use, tag }: TagUse): Outcome {
  const { accepts, hasFilter, isUnconfirmed } = use;
  const mayBeTyped = accepts || hasFilter || isUnconfirmed;
  if (nameOf(tag) === '**' || !mayBeTyped) return { kind: 'indifferent' };
  if (!accepts || acceptance(flow, sent.use, use) !== 'never') return { kind: 'taken' };
  if (use.filtersAsBusSays && flow.mayNotFilter) return { kind: 'taken' };
  // Without a filter the option does not apply, and the handler gets what it cannot use.
  const mismatches = !hasFilter ? [] : use.mismatch ? [use.mismatch] : flow.mismatches;
  if (keyOf(tag) !== keyOf(sent.tag) || mismatches.includes('skip')) return { kind: 'indifferent' };

  const misses = payload.values.map((value) => nearMissOf(value, accepts.tests));
  if (mismatches.includes('deliver') && misses.some(Boolean)) return { kind: 'taken' };
  const isNearMiss = misses.every((miss) => miss?.isSure);
  return isNearMiss ? { kind: 'near-miss', reason: misses[0]!.reason } : { kind: 'refused' };
}
