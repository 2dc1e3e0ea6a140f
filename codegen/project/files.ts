import { previewOf, guessExports, type Preview } from './preview.js';
import { parseDeclarations, parseFile } from './parse.js';
import { REAL_DISK, type Disk } from './disk.js';
import { followRelative, isDeclarationFile, isInside, isInstalled, realPath } from './paths.js';
import type { SourceText } from './source-text.js';
import { isLibFile, readLibFile, ts } from './typescript.js';

interface Entry extends SourceText {
  preview?: Preview;
  exports?: ReturnType<typeof guessExports>;
  parsed?: ts.SourceFile;
  declarations?: ts.SourceFile;
}

/** The compiler's types leave the member out. */
type LookUp = ts.ResolvedModuleWithFailedLookupLocations & { failedLookupLocations?: string[] };

/** No program changes a library file, so all projects in a process share them. */
const parsedLibs = new Map<string, ts.SourceFile>();

/** Reads, parses and resolves, each at most once until it hears of a change. */
export class Files {
  readonly #entries = new Map<string, Entry | undefined>();
  readonly #exists = new Map<string, boolean>();
  readonly #formats = new Map<string, ts.ResolutionMode>();
  readonly #resolutions: ts.ModuleResolutionCache;

  readonly host = {
    fileExists: (file: string): boolean => this.#remember(file, this.disk.isFile),
    directoryExists: (folder: string): boolean => this.#remember(`${folder}/`, this.disk.isFolder),
    readFile: (file: string): string | undefined => this.disk.read(file)?.text,
    realpath: realPath,
    getDirectories: (folder: string): string[] => ts.sys.getDirectories(folder),
    getCurrentDirectory: (): string => this.folder,
    getModuleResolutionCache: (): ts.ModuleResolutionCache => this.#resolutions,
  };

  constructor(
    readonly folder: string,
    readonly options: ts.CompilerOptions,
    readonly disk: Disk = REAL_DISK,
  ) {
    this.#resolutions = ts.createModuleResolutionCache(folder, (file) => file, options);
  }

  read(file: string): SourceText | undefined {
    return this.#entry(file);
  }

  /** Whether the file has been read and was there. */
  has(file: string): boolean {
    return !!this.#entries.get(file);
  }

  /** Whether a file is in an installed package. The project itself may lie in a `node_modules`. */
  isInstalled(file: string): boolean {
    return isInstalled(isInside(this.folder, file) ? file.slice(this.folder.length) : file);
  }

  preview(file: string): Preview | undefined {
    const entry = this.#entry(file);
    return entry && (entry.preview ??= previewOf(entry.text));
  }

  guessExports(file: string): Entry['exports'] {
    const entry = this.#entry(file);
    return entry && (entry.exports ??= guessExports(entry.text));
  }

  parse(file: string): ts.SourceFile | undefined {
    if (isLibFile(file)) {
      const text = parsedLibs.has(file) ? undefined : readLibFile(file);
      if (text !== undefined) parsedLibs.set(file, parseFile(file, text, undefined));
      return parsedLibs.get(file);
    }
    const entry = this.#entry(file);
    return entry && (entry.parsed ??= parseFile(file, entry.text, this.formatOf(file)));
  }

  /** The file without the function bodies that scanning has no use for, unless it is parsed whole. */
  parseDeclarations(file: string): ts.SourceFile | undefined {
    if (isDeclarationFile(file)) return this.parse(file);
    const entry = this.#entry(file);
    if (!entry) return undefined;
    entry.declarations ??= entry.parsed ?? parseDeclarations(file, entry.text, this.formatOf(file));
    return entry.declarations;
  }

  /** Whether Node would load the file as an ES module or as CommonJS, where that matters. */
  formatOf(file: string): ts.ResolutionMode {
    // Only the folder and the extension matter.
    const key = file.replace(/[^/]*(?=\.\w+$)/, '');
    if (!this.#formats.has(key)) {
      const manifests = this.#resolutions.getPackageJsonInfoCache();
      this.#formats.set(
        key,
        ts.getImpliedNodeFormatForFile(file, manifests, this.host, this.options),
      );
    }
    return this.#formats.get(key);
  }

  resolve(
    specifier: string,
    from: string,
    modeOf = (): ts.ResolutionMode => this.formatOf(from),
  ): ts.ResolvedModuleFull | undefined {
    // Most imports plainly name a file that has been read, and need none of the slow look-ups.
    if (/^\.\.?\/.*[^./]$/.test(specifier) && !this.options.moduleSuffixes) {
      const resolvedFileName = `${followRelative(from, specifier).replace(/\.js$/, '')}.ts`;
      if (this.has(resolvedFileName)) return { resolvedFileName, extension: ts.Extension.Ts };
    }
    return this.#lookUp(specifier, from, modeOf()).resolvedModule;
  }

  /** Leaves out generated files: what a run finds must not depend on what an earlier one wrote. */
  resolveWritten(specifier: string, from: string): ts.ResolvedModuleFull | undefined {
    const target = this.resolve(specifier, from);
    return target && !this.preview(target.resolvedFileName)?.isGenerated ? target : undefined;
  }

  /** The files that an import was looked for at in vain, apart from those in installed packages. */
  missedBy(specifier: string, from: string): string[] {
    const { failedLookupLocations = [] } = this.#lookUp(specifier, from, this.formatOf(from));
    // Most are in packages that do not exist, and following links is slow.
    const mayAppear = (file: string): boolean => {
      const home = /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];
      return /\.[cm]?tsx?$/.test(file) && (!home || this.host.directoryExists(home));
    };
    return failedLookupLocations
      .filter(mayAppear)
      .map(realPath)
      .filter((file) => !this.isInstalled(file));
  }

  /** Sets a file's text; `undefined` means that it is gone. Says whether that is news. */
  replace(file: string, source: SourceText | undefined): boolean {
    const known = this.#entries.get(file);
    if (known?.text === source?.text && this.#entries.has(file)) return false;
    this.#entries.set(file, source && { ...source });
    return true;
  }

  /** Forgets the files in a folder, or one file, and returns those that it had read. */
  forget(matches: (file: string) => boolean): string[] {
    const forgotten = [...this.#entries.keys()].filter(matches);
    for (const file of forgotten) this.#entries.delete(file);
    return forgotten;
  }

  /** After a file came or went, any import may lead elsewhere. */
  forgetResolutions(): void {
    this.#exists.clear();
    this.#resolutions.clear();
    for (const [file, entry] of this.#entries) if (!entry) this.#entries.delete(file);
  }

  #lookUp(specifier: string, from: string, mode: ts.ResolutionMode): LookUp {
    const { options, host } = this;
    return ts.resolveModuleName(specifier, from, options, host, this.#resolutions, undefined, mode);
  }

  #entry(file: string): Entry | undefined {
    if (!this.#entries.has(file)) this.#entries.set(file, this.disk.read(file));
    return this.#entries.get(file);
  }

  #remember(file: string, test: (file: string) => boolean): boolean {
    let exists = this.#exists.get(file);
    if (exists === undefined) this.#exists.set(file, (exists = test(file)));
    return exists;
  }
}
