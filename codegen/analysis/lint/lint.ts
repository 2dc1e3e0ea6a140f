import { sortDiagnostics, warning, type Diagnostic } from '../../shared/diagnostic.js';
import { Partners } from '../flow/partners.js';
import { isIgnored } from '../flow/program/ignores.js';
import type { Flow } from '../flow/model.js';
import { findDroppedBinders, findUnbound } from './binding.js';
import { placeOf, type Finding } from './finding.js';
import { findSkippedLookAlikes } from './look-alike.js';
import { findLoops } from './loops.js';
import { findOrphans } from './orphans.js';
import { findRejectedPayloads } from './payloads.js';
import { findNeverSticky } from './sticky.js';
import { findWidenedTags } from './widened-tags.js';

const RULES: readonly ((flow: Flow, partners: Partners) => Finding[])[] = [
  findOrphans,
  findRejectedPayloads,
  findSkippedLookAlikes,
  findWidenedTags,
  findNeverSticky,
  findUnbound,
  findDroppedBinders,
  findLoops,
];

/** The warnings that no comment silences, sorted by place. A place has one of each code at most. */
export function lint(flow: Flow): Diagnostic[] {
  const partners = new Partners(flow.uses);
  const warnings = new Map<string, Diagnostic>();
  const findings = RULES.flatMap((rule) => rule(flow, partners));
  for (const { code, site, message, alsoAt = [] } of findings) {
    const key = `${code} ${placeOf(site)}`;
    const isSilenced = [site, ...alsoAt].some((at) => isIgnored(flow.ignores, code, at));
    if (!isSilenced && !warnings.has(key)) warnings.set(key, warning(code, site, message));
  }
  return sortDiagnostics([...warnings.values()]);
}
