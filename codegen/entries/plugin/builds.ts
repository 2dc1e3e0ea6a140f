import type { UnpluginOptions } from 'unplugin';
import { formatDiagnostic, type Diagnostic } from '../../shared/diagnostic.js';
import type { RewriteOptions } from '../../generate/inline/rewrite.js';
import { isInstalled } from '../../project/paths.js';
import { DiskChanges } from './disk-changes.js';
import { Inliner, type Inlined } from './inliner.js';
import { CANDIDATE_ID, fileOf, SCRIPT_ID } from './module-id.js';
import type { PluginOptions } from './options.js';
import { failOnErrors, PLUGIN_NAME, warningsIn } from './report.js';

/** The builds of one project by one bundler, one after another. */
export class Builds {
  readonly inliner: Inliner;
  readonly #disk = new DiskChanges();
  readonly #reported = new Set<string>();
  #hasRun = false;
  #hasProcessors = false;

  constructor(cwd: string, options: PluginOptions, rewriting?: RewriteOptions) {
    this.inliner = new Inliner(cwd, options, rewriting);
  }

  /** The files whose change calls for a new build, bundled or not. Never the generated file. */
  get watchedFiles(): string[] {
    return this.#inputs().filter((file) => !isInstalled(file));
  }

  /** Catches up with the disk, brings the generated file up to date, and gives what is wrong. */
  start(): readonly Diagnostic[] {
    const { generator, project } = this.inliner;
    const changed = this.#disk.poll(project?.config.searchedFolders ?? []);
    if (this.#hasRun) generator.update(changed);
    this.#hasRun = true;
    this.#reported.clear();
    const { diagnostics, found } = generator.generate();
    this.#hasProcessors ||= found.size > 0;
    this.#disk.follow([...this.#inputs(), ...generator.awaited]);
    return diagnostics;
  }

  inline(id: string, code: string): Inlined | undefined {
    const inlined = this.inliner.inline(id, code);
    if (inlined) this.#disk.follow([fileOf(id), ...inlined.dependencies]);
    return inlined;
  }

  /** Whether a module that the bundler has cached must be transformed again, for a processor. */
  isOutdated(id: string): boolean {
    if (!this.#hasProcessors || !SCRIPT_ID.test(id)) return false;
    const file = fileOf(id);
    return !isInstalled(file) && this.inliner.isOutdated(file);
  }

  hasHeirs(id: string): boolean {
    const file = fileOf(id);
    return SCRIPT_ID.test(id) && !isInstalled(file) && this.inliner.hasHeirs(file);
  }

  /** Those that this build has not reported yet. They now count as reported. */
  unreported(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    return diagnostics.filter((diagnostic) => {
      const text = formatDiagnostic(diagnostic);
      return !this.#reported.has(text) && this.#reported.add(text);
    });
  }

  #inputs(): string[] {
    const { generator, project } = this.inliner;
    const files = new Set([
      ...generator.configFiles,
      ...generator.dependencies,
      ...sourcesOf(this.inliner),
    ]);
    if (project) files.delete(project.out);
    return [...files];
  }
}

function sourcesOf({ project }: Inliner): readonly string[] {
  try {
    return project?.sources.files ?? [];
  } catch {
    // `generate` has reported the file that cannot be read.
    return [];
  }
}

/** The part of the plugin that all bundlers share. */
export function inlineHooks(builds: () => Builds): UnpluginOptions {
  return {
    name: PLUGIN_NAME,
    enforce: 'pre',
    transform: {
      filter: { id: CANDIDATE_ID },
      handler(code, id) {
        const inlined = builds().inline(id, code);
        if (!inlined) return undefined;
        for (const file of inlined.dependencies) this.addWatchFile(file);
        for (const each of warningsIn(builds().unreported(inlined.diagnostics))) {
          this.warn(formatDiagnostic(each));
        }
        failOnErrors(inlined.diagnostics);
        return inlined.output;
      },
    },
  };
}
