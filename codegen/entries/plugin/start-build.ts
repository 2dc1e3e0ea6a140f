import type { PluginContext } from 'rollup';
import { formatDiagnostic } from '../../shared/diagnostic.js';
import type { Builds } from './builds.js';
import { failOnErrors, warningsIn } from './report.js';

/** `buildStart` for Rollup and its kin. */
export function startBuild(
  builds: Builds,
  context: Pick<PluginContext, 'addWatchFile' | 'warn'>,
): void {
  const diagnostics = builds.unreported(builds.start());
  // Before failing, or the watcher would not see the mend.
  for (const file of builds.watchedFiles) context.addWatchFile(file);
  for (const each of warningsIn(diagnostics)) context.warn(formatDiagnostic(each));
  failOnErrors(diagnostics);
}
