import { sortDiagnostics, warning, type Diagnostic } from '../diagnostic.js';
import { Partners } from '../flow/partners.js';
import type { Flow, Ignore } from '../flow/model.js';
import { findDroppedBinders, findUnbound } from './binding.js';
import type { Finding } from './finding.js';
import { findLoops } from './loops.js';
import { findOrphans } from './orphans.js';
import { findRejectedPayloads } from './payloads.js';
import { findNeverSticky } from './sticky.js';

const RULES: readonly ((flow: Flow, partners: Partners) => Finding[])[] = [
  findOrphans,
  findRejectedPayloads,
  findNeverSticky,
  findUnbound,
  findDroppedBinders,
  findLoops,
];

/** The warnings that no comment silences, sorted by place. */
export function lint(flow: Flow): Diagnostic[] {
  const partners = new Partners(flow.uses);
  return sortDiagnostics(
    RULES.flatMap((rule) => rule(flow, partners))
      .filter((finding) => !flow.ignores.some((ignore) => silences(ignore, finding)))
      .map(({ code, site, message }) => warning(code, site, message)),
  );
}

function silences({ file, line, codes }: Ignore, { code, site, alsoAt = [] }: Finding): boolean {
  return (
    (!codes.length || codes.includes(code)) &&
    [site, ...alsoAt].some((at) => at.file === file && at.firstLine <= line && line <= at.line)
  );
}
