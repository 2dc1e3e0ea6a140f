import path from 'node:path';
import { defaultOutputOf, findConfigFile, loadConfig, type Config } from './config.js';
import type { Disk } from './disk.js';
import { Files } from './files.js';
import { absolutePath, isComponent, realPath } from './paths.js';
import { diskAfterBuild } from './referenced-outputs.js';
import { SourceFinder, type Sources } from './sources.js';
import { LIB_FOLDER, ts } from './typescript.js';

export interface ProjectOptions {
  /** What the other paths are relative to. Default: the working directory. */
  readonly cwd?: string | undefined;
  /** A tsconfig or its folder. Default: the nearest `tsconfig.json`. */
  readonly project?: string | undefined;
  /** The generated file. Default: `src/apollo.generated.ts` beside the tsconfig. */
  readonly out?: string | undefined;
  /** For a project in memory, what stands in for its tsconfig and its files. */
  readonly inMemory?: { readonly config: Config; readonly disk: Disk; readonly emits?: boolean };
}

/** Says where an import leads. `undefined` leaves the module out of the program. */
type Resolver = (
  literal: ts.StringLiteralLike,
  from: ts.SourceFile,
) => ts.ResolvedModuleFull | undefined;

/** A user's project: its tsconfig and its files. Problems are thrown as `DiagnosticError`. */
export class Project {
  readonly cwd: string;
  /** The tsconfig that was named or found, which may only refer to `config`. */
  readonly configFile: string;
  readonly config: Config;
  readonly out: string;
  readonly files: Files;
  readonly #reloadConfig: () => Config;
  #finder: SourceFinder | undefined;
  #sources: Sources | undefined;

  /** `onConfigFile` hears of each tsconfig that is read, even if loading then fails. */
  constructor(options: ProjectOptions = {}, onConfigFile: (file: string) => void = () => {}) {
    this.cwd = realPath(absolutePath(options.cwd ?? '.'));
    const out =
      options.out === undefined ? undefined : realPath(absolutePath(this.cwd, options.out));
    const { inMemory } = options;
    this.configFile = inMemory?.config.file ?? findConfigFile(this.cwd, options.project);
    this.#reloadConfig = () =>
      inMemory?.config ?? loadConfig(this.configFile, out && path.posix.dirname(out), onConfigFile);
    this.config = this.#reloadConfig();
    this.out = out ?? defaultOutputOf(this.config);
    this.files = new Files(
      this.config.folder,
      {
        ...this.config.options,
        // Without it the checker drops `null` and `undefined` from the types that users wrote.
        strictNullChecks: true,
        noEmit: !inMemory?.emits,
        libReplacement: false,
        traceResolution: false,
      },
      inMemory?.disk ?? diskAfterBuild(this.config, declaringProgram, onConfigFile),
    );
    this.#finder = new SourceFinder(this.files, this.config.rootFiles);
  }

  /** The user's own source files, without generated ones. */
  get sources(): Sources {
    this.#finder ??= new SourceFinder(this.files, this.#reloadConfig().rootFiles);
    return (this.#sources ??= this.#finder.find());
  }

  /** After a file's text changed. */
  forgetSources(): void {
    this.#sources = undefined;
  }

  /** After a file came or went. */
  forgetLayout(): void {
    this.#finder = this.#sources = undefined;
    this.files.forgetResolutions();
  }

  /** Follows an import as the compiler would. */
  readonly resolve: Resolver = (literal, from) => {
    const modeOf = (): ts.ResolutionMode =>
      ts.getModeForUsageLocation(from, literal, this.files.options);
    return this.files.resolve(literal.text, from.fileName, modeOf);
  };

  /** With no arguments, the whole project as `tsc` sees it. */
  createProgram(
    rootNames: readonly string[] = [...this.config.rootFiles, ...this.sources.files],
    resolve: Resolver = this.resolve,
    // Up to version 5, TypeScript loads every package in `@types` unless told otherwise.
    types: string[] = this.config.options.types ?? ['*'],
    parse = (file: string): ts.SourceFile | undefined => this.files.parse(file),
  ): ts.Program {
    const { files } = this;
    const host: ts.CompilerHost = {
      ...files.host,
      getSourceFile: (file) => parse(file),
      getDefaultLibLocation: () => LIB_FOLDER,
      getDefaultLibFileName: (options) => `${LIB_FOLDER}/${ts.getDefaultLibFileName(options)}`,
      getCanonicalFileName: (file) => file,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      writeFile: () => {},
      resolveModuleNameLiterals: (literals, _name, _reference, _options, from) =>
        literals.map((literal) => ({ resolvedModule: resolve(literal, from) })),
    };
    // A bundler may ask about JavaScript that the tsconfig leaves out.
    const allowJs = files.options.allowJs || rootNames.some((file) => /\.[cm]?jsx?$/.test(file));
    const allowNonTsExtensions = rootNames.some(isComponent);
    const options = { ...files.options, types, allowJs, allowNonTsExtensions };
    return ts.createProgram({ rootNames, options, host });
  }
}

/** A referenced project's program, which gives declarations whatever errors it has. */
function declaringProgram(config: Config, disk: Disk): ts.Program {
  const options = { ...config.options, noEmitOnError: false, declarationMap: false };
  const inMemory = { config: { ...config, options }, disk, emits: true };
  return new Project({ cwd: config.folder, inMemory }).createProgram();
}
