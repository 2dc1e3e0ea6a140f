import { checkModule } from './check/check.js';
import { checkDurableNames } from './check/durable-names.js';
import { reachableHeirs } from './check/heirs.js';
import { diagnosticOf, sortDiagnostics, type Diagnostic } from '../shared/diagnostic.js';
import type { BoundModule } from './emit/bound-classes.js';
import type { Model } from '../shared/model.js';
import { boundModuleOf, unwrapErasable } from './processing/bound-module.js';
import { NOTHING_PROCESSED, type Processed, type Processing } from './processing/processing.js';
import { checkCopies } from '../project/copies.js';
import type { Project } from '../project/project.js';
import { selectSources } from '../project/selection.js';
import { Scanner, type Scanned } from './scan/scanner.js';

export interface AnalysisOptions {
  /** Globs or folders, relative to `cwd`. Only subscribers in files that match are bound. */
  readonly include?: readonly string[] | undefined;
  /** Leaves the bindings to a bundler plugin, and writes only the types. */
  readonly inline?: boolean | undefined;
}

export interface Analysis {
  readonly model: Model;
  readonly processed: Processed;
  /** What each processor's `read` returned, by the processor's name. */
  readonly found: Processed['found'];
  /** Sorted by place. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface ModuleAnalysis {
  /** Missing if the file has no decorator of ours or of a processor, and no heir. */
  readonly module: BoundModule | undefined;
  /** Without a `module`, the files whose change may give it one, such as those of its bases. */
  readonly dependencies?: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export function failedAnalysis(diagnostic: Diagnostic): Analysis {
  const processed = NOTHING_PROCESSED;
  return {
    model: { modules: [], heirs: [] },
    processed,
    found: processed.found,
    diagnostics: [diagnostic],
  };
}

/** The scan, the processors and the checks of a project, for as long as its configuration holds. */
export class Analyzer {
  readonly project: Project;
  readonly scanner: Scanner;
  readonly processing: Processing;
  readonly #options: AnalysisOptions;
  /** What the processors made of the selected files, until anything changes. */
  #latest: { readonly files: ReadonlySet<string>; readonly processed: Processed } | undefined;

  constructor(project: Project, options: AnalysisOptions, processing: Processing) {
    this.project = project;
    this.scanner = new Scanner(project);
    this.processing = processing;
    this.#options = options;
  }

  fileChanged(file: string): void {
    this.scanner.fileChanged(file);
    this.#latest = undefined;
  }

  /** After a file came or went. */
  layoutChanged(): void {
    this.project.forgetLayout();
    this.scanner.layoutChanged();
    this.processing.layoutChanged();
    this.#latest = undefined;
  }

  analyze(): Analysis {
    try {
      const selection = selectSources(this.project, this.#options.include ?? []);
      const results = this.scanner.scan(selection.files);
      const { processed } = this.#processSelection();
      const modules = results
        .filter(({ module }) => module.classes.length)
        .map(({ module }) => unwrapErasable(module, processed));
      const reached = results.map((it) => reachableHeirs(this.project, it, !!this.#options.inline));
      const heirs = reached.flatMap((it) => it.heirs);
      const ofHeirs = reached.flatMap((it) => it.diagnostics);
      const diagnostics = [
        ...checkCopies(this.project),
        ...selection.diagnostics,
        ...this.#diagnosticsOf(results, [...ofHeirs, ...processed.diagnostics]),
      ];
      return { model: { modules, heirs }, processed, found: processed.found, diagnostics };
    } catch (cause) {
      return failedAnalysis(diagnosticOf(cause));
    }
  }

  /** The file need not be one of the project's. Throws a `DiagnosticError` if nothing can be done. */
  analyzeModule(file: string): ModuleAnalysis {
    const [scanned] = this.scanner.scan([file]);
    if (!scanned) return { module: undefined, diagnostics: [] };
    const isConcerned =
      this.project.files.preview(file)!.mayHaveDecorators &&
      this.processing.processorsFor([file], [scanned.module]).length > 0;
    const processed = isConcerned ? this.#processWith(file) : NOTHING_PROCESSED;
    const { heirs, diagnostics } = reachableHeirs(this.project, scanned, !!this.#options.inline);
    return {
      module: boundModuleOf(scanned.module, processed, heirs),
      dependencies: scanned.module.dependencies,
      diagnostics: this.#diagnosticsOf([scanned], [...diagnostics, ...processed.diagnostics]),
    };
  }

  /** With only the diagnostics that are this file's. */
  #processWith(file: string): Processed {
    const { files, processed } = this.#processSelection();
    const isHere = ({ location }: Diagnostic): boolean =>
      typeof location !== 'string' && location.file === file;
    if (files.has(file)) return { ...processed, diagnostics: processed.diagnostics.filter(isHere) };
    // Such as a test that the tsconfig leaves out. Only its binders are used, and not the files.
    const wider = this.#process([...files, file].sort());
    const known = new Set(processed.diagnostics.map((each) => JSON.stringify(each)));
    const diagnostics = wider.diagnostics.filter((each) => !known.has(JSON.stringify(each)));
    return { ...wider, diagnostics };
  }

  #processSelection(): { readonly files: ReadonlySet<string>; readonly processed: Processed } {
    if (!this.#latest) {
      const { files } = selectSources(this.project, this.#options.include ?? []);
      this.#latest = { files: new Set(files), processed: this.#process(files) };
    }
    return this.#latest;
  }

  #process(files: readonly string[]): Processed {
    const modules = this.scanner.scan(files).map(({ module }) => module);
    return this.processing.run(files, modules, !!this.#options.inline);
  }

  #diagnosticsOf(results: readonly Scanned[], others: readonly Diagnostic[]): Diagnostic[] {
    const inline = !!this.#options.inline;
    return sortDiagnostics([
      ...results.flatMap((it) => [...it.diagnostics, ...checkModule(it.module, inline)]),
      ...checkDurableNames(results.map(({ module }) => module)),
      ...others,
    ]);
  }
}
