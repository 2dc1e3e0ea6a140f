import path from 'node:path';

import { checkModule } from './check/check.js';
import { DiagnosticError, hasErrors, sortDiagnostics, type Diagnostic } from './diagnostic.js';
import { emitGeneratedFile } from './emit/generated-file.js';
import { isCurrent, writeAtomically } from './emit/output-file.js';
import { importStyleOf } from './emit/specifiers.js';
import type { Model, SubscriberModule } from './model.js';
import { checkCopies } from './project/copies.js';
import { packageOf } from './project/packages.js';
import { absolutePath, isFolder, isInside, realPath, relativePath } from './project/paths.js';
import { Project, type ProjectOptions } from './project/project.js';
import { selectSources } from './project/selection.js';
import { readSourceText, type SourceText } from './project/source-text.js';
import { Scanner, type Scanned } from './scan/scanner.js';

export interface GeneratorOptions extends ProjectOptions {
  /** Globs or folders, relative to `cwd`. Only subscribers in files that match are bound. */
  readonly include?: readonly string[] | undefined;
  /** Leaves the bindings to a bundler plugin, and writes only the types. */
  readonly inline?: boolean | undefined;
}

interface Analysis {
  readonly model: Model;
  /** Sorted by place. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface Generation extends Analysis {
  /** `stale` is for a run that was told not to write. After `failed`, the old output is intact. */
  readonly status: 'written' | 'unchanged' | 'stale' | 'failed';
}

export interface ModuleAnalysis {
  /** Missing if the file has none of our decorators. */
  readonly module: SubscriberModule | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

export const SOURCE_FILE = /\.([cm]?[jt]sx?|json)$/;

/** A change to one of these may go with any change in `node_modules`. */
export const MANIFEST = /\/(package(-lock)?\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lock)$/;

/**
 * Runs scan, check and emit on one project, again and again. It redoes only what the changes that
 * it is told of can affect. Problems in the project come back as diagnostics, and are not thrown.
 */
export class Generator {
  readonly #options: GeneratorOptions;
  readonly #configFiles = new Set<string>();
  #loaded: { readonly project: Project; readonly scanner: Scanner } | undefined;
  #output: string | undefined;

  constructor(options: GeneratorOptions = {}) {
    this.#options = options;
  }

  /** Throws a `DiagnosticError` if the project cannot be loaded. */
  get project(): Project {
    return this.#load().project;
  }

  /** Where a tsconfig is looked for. */
  get cwd(): string {
    return this.#loaded?.project.cwd ?? realPath(absolutePath(this.#options.cwd ?? '.'));
  }

  /** The tsconfig files that have been read or looked for. */
  get configFiles(): ReadonlySet<string> {
    return this.#configFiles;
  }

  /** The files that scanned modules rely on, which may lie outside the project. */
  get dependencies(): ReadonlySet<string> {
    return this.#loaded?.scanner.dependencies ?? new Set();
  }

  /** Where broken imports may yet lead, such as into a linked package that is not built. */
  get awaited(): ReadonlySet<string> {
    return this.#loaded?.scanner.awaited ?? new Set();
  }

  /** Hears that files were changed, added or deleted on disk. Says whether that can matter. */
  update(paths: Iterable<string>): boolean {
    let matters = false;
    for (const each of paths) matters = this.#update(this.#pathOf(each)) || matters;
    return matters;
  }

  /** Scans and checks the project, and writes nothing. */
  analyze(): Analysis {
    try {
      const { project, scanner } = this.#load();
      const selection = selectSources(project, this.#options.include ?? []);
      const results = scanner.scan(selection.files);
      const modules = results.map(({ module }) => module).filter(({ classes }) => classes.length);
      return {
        model: { modules },
        diagnostics: [
          ...checkCopies(project),
          ...selection.diagnostics,
          ...this.#diagnosticsOf(results),
        ],
      };
    } catch (cause) {
      return { model: { modules: [] }, diagnostics: [diagnosticOf(cause)] };
    }
  }

  /**
   * Scans and checks one file, which need not be part of the project. `text` stands in for what is
   * on disk until `update` names the file, and the model's offsets are offsets into it.
   */
  analyzeModule(fileName: string, text?: string): ModuleAnalysis {
    try {
      const file = this.#pathOf(fileName);
      const { project, scanner } = this.#load();
      const source = project.files.read(file);
      if (text !== undefined && text !== source?.text) {
        this.#replace(file, { text, isGarbled: !!source?.isGarbled });
      }
      const results = scanner.scan([file]);
      const module = results.map((result) => result.module).find(({ classes }) => classes.length);
      return { module, diagnostics: this.#diagnosticsOf(results) };
    } catch (cause) {
      return { module: undefined, diagnostics: [diagnosticOf(cause)] };
    }
  }

  /** Brings the generated file up to date, unless there are errors. */
  generate({ write = true } = {}): Generation {
    const analysis = this.analyze();
    if (hasErrors(analysis.diagnostics)) return { ...analysis, status: 'failed' };
    try {
      const { project } = this;
      const inline = !!this.#options.inline;
      const { declaration, composite } = project.config.options;
      const isLibrary = !!(declaration ?? composite);
      const options = { ...importStyleOf(project), key: keyOf(project), inline, isLibrary };
      const text = (this.#output = emitGeneratedFile(analysis.model, options));
      if (isCurrent(project.out, text)) return { ...analysis, status: 'unchanged' };
      if (write) writeAtomically(project.out, text);
      return { ...analysis, status: write ? 'written' : 'stale' };
    } catch (cause) {
      const diagnostics = [...analysis.diagnostics, diagnosticOf(cause)];
      return { ...analysis, diagnostics, status: 'failed' };
    }
  }

  #load(): { readonly project: Project; readonly scanner: Scanner } {
    if (!this.#loaded) {
      const project = new Project(this.#options, (file) => this.#configFiles.add(file));
      this.#loaded = { project, scanner: new Scanner(project) };
    }
    return this.#loaded;
  }

  #pathOf(file: string): string {
    return absolutePath(this.cwd, file);
  }

  #update(file: string): boolean {
    if (!this.#loaded) return file.endsWith('.json');
    const { project, scanner } = this.#loaded;
    if (file === project.out) return this.#output === undefined || !holds(file, this.#output);
    if (this.#configFiles.has(file) || MANIFEST.test(file)) {
      this.#loaded = undefined;
      return true;
    }
    if (!SOURCE_FILE.test(file)) {
      // A folder that is moved or deleted may be reported without the files in it.
      const inside = project.files.forget((each) => isInside(file, each));
      if (!inside.length && !isFolder(file)) return false;
      for (const each of inside) scanner.fileChanged(each);
      this.#layoutChanged();
      return true;
    }
    try {
      // The project may know the file by the other end of a symbolic link.
      const known = project.files.has(file) ? file : realPath(file);
      return this.#replace(project.files.has(known) ? known : file, readSourceText(file));
    } catch (cause) {
      diagnosticOf(cause);
      // The next run reads the file again, and reports it if it is one that matters.
      this.#loaded = undefined;
      return true;
    }
  }

  #replace(file: string, source: SourceText | undefined): boolean {
    const { project, scanner } = this.#load();
    const wasThere = project.files.has(file);
    if (!project.files.replace(file, source)) return false;
    scanner.fileChanged(file);
    if (wasThere && source) project.forgetSources();
    else this.#layoutChanged();
    return true;
  }

  #layoutChanged(): void {
    this.#loaded?.project.forgetLayout();
    this.#loaded?.scanner.layoutChanged();
  }

  #diagnosticsOf(results: readonly Scanned[]): Diagnostic[] {
    const inline = !!this.#options.inline;
    return sortDiagnostics(
      results.flatMap(({ module, diagnostics }) => [
        ...diagnostics,
        ...checkModule(module, inline),
      ]),
    );
  }
}

/** The package's name and the output's path in it: the same on every machine, and unique. */
function keyOf({ out, config }: Project): string {
  const owner = packageOf(path.posix.dirname(out));
  const within = relativePath(owner?.folder ?? config.folder, out).replace(/\.ts$/, '');
  return owner ? `${owner.name}/${within}` : within;
}

function holds(file: string, text: string): boolean {
  try {
    return isCurrent(file, text);
  } catch {
    return false;
  }
}

function diagnosticOf(cause: unknown): Diagnostic {
  if (cause instanceof DiagnosticError) return cause.diagnostic;
  throw cause;
}
