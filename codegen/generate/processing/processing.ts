import path from 'node:path';
import { BUILT_IN } from '../../processors/built-in/index.js';
import { DiagnosticError, error, type Diagnostic } from '../../shared/diagnostic.js';
import type { Emitted } from '../emit/outputs.js';
import type { SubscriberModule } from '../../shared/model.js';
import type { Processor } from '../../processors/api/types.js';
import { isOurFile, PACKAGE_NAME, pathInEntryPoint } from '../../project/packages.js';
import { isDeclarationFile, isInside } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { Ambient } from '../scan/ambient.js';
import type { LoadedConfig } from './config-file.js';
import { wantedBy, unknownDecorator, UseFilter, type WantedDecorator } from './wanted.js';
import { EmbeddedUses } from './embedded-uses.js';
import { Emitter } from './emitter.js';
import { ImportGraph } from './import-graph.js';
import { MorphProject } from './morph-project.js';
import { Reader, type FileReading } from './reader.js';

/** What the processors made of some files. */
export interface Processed extends Emitted {
  /** Only the files that may have uses. */
  readonly byFile: ReadonlyMap<string, FileReading>;
  /** What `read` returned, by the processor's name. */
  readonly found: ReadonlyMap<string, readonly unknown[]>;
  /** The processors whose `emit` ran to its end. */
  readonly completed: ReadonlySet<Processor>;
  readonly diagnostics: readonly Diagnostic[];
}

export const NOTHING_PROCESSED: Processed = {
  byFile: new Map(),
  found: new Map(),
  completed: new Set(),
  files: [],
  extensions: [],
  diagnostics: [],
};

/** Runs processors, and keeps what `read` made of a file until something behind it changes. */
export class Processing {
  readonly config: LoadedConfig;
  readonly #project: Project;
  readonly #graph: ImportGraph;
  readonly #readings = new Map<string, FileReading>();
  #morph: MorphProject | undefined;
  /** The files that every reading relies on, and all else that it does, as one text. */
  #shared = { roots: [] as readonly string[], fingerprint: '' };
  #missing: readonly WantedDecorator[] = [];
  #readByEmit: readonly string[] = [];
  #layoutChanged = false;

  /** `morph` may come from another project with the same compiler options. */
  constructor(project: Project, config: LoadedConfig, morph?: MorphProject) {
    this.config = config;
    this.#project = project;
    this.#graph = new ImportGraph(project.files);
    this.#morph = morph;
  }

  /** The modules that some reading relies on. */
  get dependencies(): Iterable<string> {
    return this.#graph.files;
  }

  /** What processors have asked `readFile` for, whether it was there or not. */
  get resources(): Set<string> {
    const read = [...this.#readings.values()].flatMap(({ log }) => [...log.texts.keys()]);
    return new Set([...read, ...this.#readByEmit]);
  }

  /** Knows every built-in processor, since a component's import does not turn one on. */
  get embeddedUses(): EmbeddedUses {
    const processors = [...BUILT_IN, ...this.config.processors];
    const wanted = processors.flatMap((it) => wantedBy(it, this.#project, this.config.file));
    return new EmbeddedUses(this.#project.files, wanted);
  }

  layoutChanged(): void {
    this.#layoutChanged = true;
  }

  /** The processors that are on, for these files and what the scan found in them. */
  processorsFor(fileNames: readonly string[], scanned: readonly SubscriberModule[]): Processor[] {
    const { files } = this.#project;
    const imported = new Set<string>();
    for (const file of fileNames) {
      for (const specifier of files.preview(file)?.specifiers ?? []) {
        if (specifier.startsWith(`${PACKAGE_NAME}/`)) imported.add(specifier);
      }
    }
    // A library may pass our decorators on.
    for (const file of new Set(scanned.flatMap(({ dependencies }) => dependencies))) {
      if (isOurFile(file)) imported.add(`${PACKAGE_NAME}/${pathInEntryPoint(file).split('/')[0]}`);
    }
    const builtIn = BUILT_IN.filter((it) => it.decorators.some(({ from }) => imported.has(from)));
    return [...new Set([...builtIn, ...this.config.processors])];
  }

  /** Throws a `DiagnosticError` if the processors cannot run at all. */
  run(
    fileNames: readonly string[],
    scanned: readonly SubscriberModule[],
    inline: boolean,
  ): Processed {
    const processors = this.processorsFor(fileNames, scanned);
    if (!processors.length) return NOTHING_PROCESSED;
    this.#checkNames(processors);
    const wanted = processors.flatMap((it) => wantedBy(it, this.#project, this.config.file));
    const byFile = wanted.every(({ module }) => module)
      ? this.#read(wanted, fileNames, scanned)
      : undefined;
    const missing = byFile ? this.#missing : wanted.filter(({ module }) => !module);
    if (!byFile || missing.length) {
      const diagnostics = missing.map((each) => unknownDecorator(each, this.config.file));
      return { ...NOTHING_PROCESSED, diagnostics };
    }

    const emitter = new Emitter(this.#project, this.config.file, inline, byFile);
    for (const processor of processors) emitter.emit(processor);
    const { found, completed, files, extensions, log } = emitter;
    this.#readByEmit = [...new Set([...this.#readByEmit, ...log.texts.keys()])];
    const diagnostics = [...byFile.values(), emitter].flatMap((it) => it.log.diagnostics);
    return { byFile, found, completed, files, extensions, diagnostics };
  }

  #checkNames(processors: readonly Processor[]): void {
    const names = processors.map(({ name }) => name);
    const repeated = names.find((name, at) => names.indexOf(name) !== at);
    if (!repeated) return;
    const message = `two processors are named "${repeated}"; rename one`;
    throw new DiagnosticError(error('broken-config', this.config.file, message));
  }

  #read(
    wanted: readonly WantedDecorator[],
    fileNames: readonly string[],
    scanned: readonly SubscriberModule[],
  ): Map<string, FileReading> {
    const filter = new UseFilter(this.#project, wanted);
    const modules = new Map(scanned.map((module) => [module.file, module]));
    const candidates = fileNames.filter(
      (file) => !isDeclarationFile(file) && filter.mayUse(file, modules.get(file)),
    );
    const isSharedSame = this.#dropOutdated(wanted, filter);
    const pending = candidates.filter((file) => !this.#readings.has(file));
    if (pending.length || !isSharedSame) {
      const { files } = this.#project;
      const roots = [...this.#shared.roots, ...candidates];
      this.#morph ??= new MorphProject(files);
      const morph = this.#morph.load(files, roots, (file) => this.#graph.has(file));
      this.#graph.add(roots);
      const reader = new Reader(this.#project, morph, wanted);
      this.#missing = reader.missing;
      for (const file of pending) {
        let entries: Map<string, string> | undefined;
        const entriesOnce = (): Map<string, string> => (entries ??= this.#entriesOf(file));
        this.#readings.set(file, reader.read(file, filter.functionNames, entriesOnce));
      }
    }
    return new Map(candidates.map((file) => [file, this.#readings.get(file)!]));
  }

  /** Says whether what all readings rely on is as it was. */
  #dropOutdated(wanted: readonly WantedDecorator[], { functionNames }: UseFilter): boolean {
    const { config, sources } = this.#project;
    const roots = [
      ...wanted.map(({ module }) => module!),
      ...new Ambient(this.#project).files.map(({ fileName }) => fileName),
      // A class in another package of the workspace is imported by that package's name.
      ...[...sources.entries.values()].filter((file) => !isInside(config.folder, file)),
    ];
    const names = wanted.map(({ processor }) => processor.name);
    const fingerprint = JSON.stringify([roots, names, [...functionNames]]);
    this.#graph.dropOutdated(this.#layoutChanged);
    const isSharedSame =
      fingerprint === this.#shared.fingerprint && roots.every((file) => this.#graph.has(file));
    for (const [file, { log }] of this.#readings) {
      if (!isSharedSame || !this.#graph.has(file) || !log.isCurrent) this.#readings.delete(file);
    }
    this.#shared = { roots, fingerprint };
    this.#layoutChanged = false;
    return isSharedSame;
  }

  /** The package names and aliases that lead to what a file can name, the shortest first. */
  #entriesOf(file: string): Map<string, string> {
    const around = [...this.#project.sources.entries].filter(([, entry]) =>
      isInside(path.posix.dirname(entry), file),
    );
    const entries = [...this.#graph.importsFrom(file), ...around].filter(
      ([specifier]) => !ts.isExternalModuleNameRelative(specifier),
    );
    return new Map(entries.sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1)));
  }
}
