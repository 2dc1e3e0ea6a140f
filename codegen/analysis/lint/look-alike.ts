import type { Test } from '../../shared/model.js';
import { isDynamic, keyOf } from '../flow/matching.js';
import { classIdOf, type Flow, type ObjectValue, type Value } from '../flow/model.js';
import { isSender, type Partners, type TagUse } from '../flow/partners.js';
import { acceptance } from './acceptance.js';
import { listSome, quote, type Finding } from './finding.js';
import { nearMissOf } from './near-miss.js';

/** Who has asked for `mismatch: 'deliver'` wants every look-alike, yet the bus skips some in silence. */
export function findSkippedLookAlikes(flow: Flow, partners: Partners): Finding[] {
  return partners.tagUses.flatMap((sent) => {
    const { use, tag } = sent;
    if (!isSender(use) || use.isUnconfirmed || isDynamic(tag)) return [];
    const skippers = partners.of(sent).flatMap((receiver) => {
      const reason = reasonToSkip(flow, sent, receiver);
      return reason ? `${receiver.use.owner.name} (${reason})` : [];
    });
    const mend = "change the payload or the parameter's type, or set filter: false";
    const message = `the payload of ${quote(tag)} is skipped by ${listSome(skippers)}; ${mend}`;
    return skippers.length ? { code: 'skipped-payload', site: use.site, message } : [];
  });
}

function reasonToSkip(flow: Flow, sent: TagUse, { use, tag }: TagUse): string | undefined {
  const mismatches = use.mismatch ? [use.mismatch] : flow.mismatches;
  const isFiltered = use.hasFilter && !(use.filtersAsBusSays && flow.mayNotFilter);
  if (!isFiltered || !mismatches.includes('deliver')) return undefined;
  if (acceptance(flow, sent.use, use) !== 'never') return undefined;
  const isNamed = keyOf(tag) === keyOf(sent.tag);
  const { values } = sent.use.payload!;
  const reasons = values.map((value) => lookAlikeOf(flow, value, use.accepts!.tests, isNamed));
  return reasons.every(Boolean) ? reasons[0] : undefined;
}

/** `isNamed` says whether the receiver named the tag itself, and so gets a near miss. */
function lookAlikeOf(
  { classes }: Flow,
  value: Value,
  tests: readonly Test[],
  isNamed: boolean,
): string | undefined {
  if (value.kind !== 'object') return undefined;
  const nearMiss = nearMissOf(value, tests);
  if (nearMiss && isNamed) return undefined;
  for (const test of tests) {
    const hasKey =
      test.kind === 'shape'
        ? (key: string) => test.members.some((member) => member.key === key)
        : test.kind === 'instance' && classes.get(classIdOf(test.of))?.hasMember;
    const emptyKey = test.kind === 'shape' && emptyDiscriminantOf(value, test.members);
    if (emptyKey) return `its "${emptyKey}" is null or undefined, which the type does not allow`;
    if (!hasKey || !hasOnlyKeysOf(value, hasKey)) continue;
    if (nearMiss?.isSure) return `${nearMiss.reason}, and a wildcard receiver skips that`;
    if (test.kind === 'instance' && value.type) return `it only looks like a ${test.of.name}`;
  }
  return undefined;
}

function hasOnlyKeysOf({ members }: ObjectValue, hasKey: (key: string) => boolean): boolean {
  return members.length > 0 && members.every(({ key }) => hasKey(key));
}

/** The key that alone makes the value another kind, if it does so by having no value. */
function emptyDiscriminantOf(
  value: ObjectValue,
  members: (Test & { kind: 'shape' })['members'],
): string | undefined {
  const wrong = members.flatMap(({ key, values }) => {
    const given = value.members.find((member) => member.key === key)?.values();
    return values && given && !given.some((it) => values.includes(it)) ? { key, given } : [];
  });
  const areEmpty = wrong.every(({ given }) => given.every((it) => it === null || it === undefined));
  return areEmpty ? wrong[0]?.key : undefined;
}
