import { checkCentralOutput } from './check/check.js';
import { harmlessHeirs } from './check/heirs.js';
import { diagnosticOf, hasErrors, type Diagnostic } from '../shared/diagnostic.js';
import type { Model } from '../shared/model.js';
import { isCurrent } from './emit/output-file.js';
import { applyChanges, changesFor, type Changes } from './emit/output-set.js';
import { emitOutputs } from './emit/outputs.js';
import { configPathsOf, loadProcessorConfig } from './processing/config-file.js';
import type { EmbeddedUses } from './processing/embedded-uses.js';
import { Processing } from './processing/processing.js';
import { absolutePath, isFolder, isInside, realPath } from '../project/paths.js';
import { Project, type ProjectOptions } from '../project/project.js';
import { readSourceText, type SourceText } from '../project/source-text.js';
import {
  failedAnalysis,
  Analyzer,
  type Analysis,
  type AnalysisOptions,
  type ModuleAnalysis,
} from './analyzer.js';

export type { ModuleAnalysis };

export interface GeneratorOptions extends ProjectOptions, AnalysisOptions {}

export interface Generation extends Analysis {
  /** `stale` is for a run that was told not to write. After `failed`, the old output is intact. */
  readonly status: 'written' | 'unchanged' | 'stale' | 'failed';
}

export const SOURCE_FILE = /\.([cm]?[jt]sx?|json)$/;

/** A change to one of these may go with any change in `node_modules`. */
export const MANIFEST = /\/(package(-lock)?\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lock)$/;

/**
 * Runs scan, processors, check and emit on one project, again and again. It redoes only what the
 * changes that it is told of can affect. Problems come back as diagnostics, and are not thrown.
 */
export class Generator {
  readonly #options: GeneratorOptions;
  readonly #configFiles = new Set<string>();
  #project: Project | undefined;
  /** Missing until it is needed, and while the config file is broken. */
  #analyzer: Analyzer | undefined;
  /** The texts of the last run without errors, by path. */
  #outputs: ReadonlyMap<string, string> = new Map();
  #changes: Changes = { written: new Map(), removed: [] };

  constructor(options: GeneratorOptions = {}) {
    this.#options = options;
  }

  /** Throws a `DiagnosticError` if the project cannot be loaded. */
  get project(): Project {
    return (this.#project ??= new Project(this.#options, (file) => this.#configFiles.add(file)));
  }

  /** Where a tsconfig is looked for. */
  get cwd(): string {
    return this.#project?.cwd ?? realPath(absolutePath(this.#options.cwd ?? '.'));
  }

  /** The tsconfigs that have been read or looked for, and the config file with what it imports. */
  get configFiles(): ReadonlySet<string> {
    return this.#configFiles;
  }

  /** The files that scanned modules and processors rely on, which may lie outside the project. */
  get dependencies(): ReadonlySet<string> {
    const { scanner, processing } = this.#analyzer ?? {};
    return new Set([
      ...(scanner?.dependencies ?? []),
      ...(processing?.dependencies ?? []),
      ...this.resources,
    ]);
  }

  /** What processors have read or tried to, such as templates. */
  get resources(): ReadonlySet<string> {
    return this.#analyzer?.processing.resources ?? new Set();
  }

  /** Where broken imports may yet lead, such as into a linked package, and a config file may be. */
  get awaited(): ReadonlySet<string> {
    const configPaths = this.#project ? configPathsOf(this.#project) : [];
    return new Set([...(this.#analyzer?.scanner.awaited ?? []), ...configPaths]);
  }

  /** Missing while the project or its config file cannot be loaded, which `generate` reports. */
  get embeddedUses(): EmbeddedUses | undefined {
    try {
      return this.#load().processing.embeddedUses;
    } catch (cause) {
      diagnosticOf(cause);
      return undefined;
    }
  }

  /** What the last run without errors wrote and removed, or for `stale` would have. */
  get changes(): Changes {
    return this.#changes;
  }

  /** Hears that files were changed, added or deleted on disk. Says whether that can matter. */
  update(paths: Iterable<string>): boolean {
    const { resources } = this;
    let matters = false;
    for (const each of paths) {
      const file = this.#pathOf(each);
      // A folder that is moved or deleted may be reported without the files in it.
      const isResource = resources.has(file) || [...resources].some((it) => isInside(file, it));
      if (isResource) this.#analyzer?.fileChanged(file);
      matters = this.#update(file) || isResource || matters;
    }
    return matters;
  }

  /** Scans and checks the project, and writes nothing. */
  analyze(): Analysis {
    try {
      return this.#load().analyze();
    } catch (cause) {
      return failedAnalysis(diagnosticOf(cause));
    }
  }

  /**
   * Scans and checks one file, which need not be part of the project. `text` stands in for what is
   * on disk until `update` names the file, and the model's offsets are offsets into it.
   */
  analyzeModule(fileName: string, text?: string): ModuleAnalysis {
    try {
      const file = this.#pathOf(fileName);
      const analyzer = this.#load();
      const source = analyzer.project.files.read(file);
      if (text !== undefined && text !== source?.text) {
        this.#replace(analyzer, file, { text, isGarbled: !!source?.isGarbled });
      }
      return analyzer.analyzeModule(file);
    } catch (cause) {
      return { module: undefined, diagnostics: [diagnosticOf(cause)] };
    }
  }

  /** Brings the generated files up to date, unless there are errors. */
  generate({ write = true } = {}): Generation {
    const analysis = this.analyze();
    const failed = { ...analysis, status: 'failed' } as const;
    if (hasErrors(analysis.diagnostics)) return failed;
    try {
      const { project } = this;
      const { outputs, warnings } = this.#emit(analysis);
      const before = this.#outputs.keys();
      this.#outputs = outputs;
      const { written, removed } = (this.#changes = changesFor(outputs, project.out, before));
      const done = { ...analysis, diagnostics: [...analysis.diagnostics, ...warnings] };
      if (!written.size && !removed.length) return { ...done, status: 'unchanged' };
      if (write) applyChanges(this.#changes);
      return { ...done, status: write ? 'written' : 'stale' };
    } catch (cause) {
      return { ...failed, diagnostics: [...analysis.diagnostics, diagnosticOf(cause)] };
    }
  }

  #emit({ model, processed }: Analysis): { outputs: Map<string, string>; warnings: Diagnostic[] } {
    const { project } = this;
    const inline = !!this.#options.inline;
    const isProcessed = [...processed.found.values()].some((found) => found.length);
    const emit = (model: Model): Map<string, string> =>
      emitOutputs(project, model, processed, inline);
    const check = (outputs: Map<string, string>): Diagnostic[] =>
      inline ? [] : checkCentralOutput(project, model, outputs.get(project.out)!, isProcessed);
    const outputs = emit(model);
    const warnings = check(outputs);
    if (!warnings.length || !model.heirs.length) return { outputs, warnings };

    const { heirs, diagnostics } = harmlessHeirs(project, model, (it) =>
      emit(it).get(project.out)!,
    );
    const harmless = emit({ ...model, heirs });
    return { outputs: harmless, warnings: [...diagnostics, ...check(harmless)] };
  }

  #load(): Analyzer {
    if (!this.#analyzer) {
      const { project } = this;
      const config = loadProcessorConfig(project, (file) => this.#configFiles.add(file));
      this.#analyzer = new Analyzer(project, this.#options, new Processing(project, config));
    }
    return this.#analyzer;
  }

  #startAfresh(): true {
    this.#project = this.#analyzer = undefined;
    return true;
  }

  #pathOf(file: string): string {
    return absolutePath(this.cwd, file);
  }

  #update(file: string): boolean {
    if (!this.#project) return file.endsWith('.json') || this.#configFiles.has(file);
    const project = this.#project;
    if (file === project.out || this.#outputs.has(file))
      return !holds(file, this.#outputs.get(file));
    if (this.#configFiles.has(file) || MANIFEST.test(file)) return this.#startAfresh();
    if (configPathsOf(project).includes(file)) return this.#startAfresh();
    const analyzer = this.#analyzer;
    // Any file may be the one that a broken config lacks.
    if (!analyzer) return this.#startAfresh();
    if (!SOURCE_FILE.test(file)) {
      // A folder that is moved or deleted may be reported without the files in it.
      const inside = project.files.forget((each) => isInside(file, each));
      if (!inside.length && !isFolder(file)) return false;
      for (const each of inside) analyzer.fileChanged(each);
      analyzer.layoutChanged();
      return true;
    }
    // A referenced project's declarations are not simply what is on disk.
    const { disk } = project.files;
    if (disk.sourceOf?.(file) ?? (!project.files.has(file) && disk.mayBeReferenced?.(file)))
      return this.#startAfresh();
    try {
      // The project may know the file by the other end of a symbolic link.
      const known = project.files.has(file) ? file : realPath(file);
      return this.#replace(analyzer, project.files.has(known) ? known : file, readSourceText(file));
    } catch (cause) {
      diagnosticOf(cause);
      // The next run reads the file again, and reports it if it is one that matters.
      return this.#startAfresh();
    }
  }

  #replace(analyzer: Analyzer, file: string, source: SourceText | undefined): boolean {
    const { project } = analyzer;
    const wasThere = project.files.has(file);
    if (!project.files.replace(file, source)) return false;
    analyzer.fileChanged(file);
    if (wasThere && source) project.forgetSources();
    else analyzer.layoutChanged();
    return true;
  }
}

function holds(file: string, text: string | undefined): boolean {
  try {
    return text !== undefined && isCurrent(file, text);
  } catch {
    return false;
  }
}
