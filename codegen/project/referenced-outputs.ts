import fs from 'node:fs';
import { readConfig, type Config } from './config.js';
import { REAL_DISK, type Disk } from './disk.js';
import { absolutePath, isDeclarationFile, isInside, realPath } from './paths.js';
import { ts } from './typescript.js';

/** Makes the program of a referenced project, which reads the others through `disk`. */
export type Compile = (config: Config, disk: Disk) => ts.Program;

/** A project that `tsc -b` would build before ours. */
class Reference {
  /** By declaration file. */
  readonly sources = new Map<string, string>();
  #program: ts.Program | undefined;
  #isCompiling = false;
  #lastEdit: number | undefined;
  #lastBuild: number | undefined;

  constructor(
    readonly config: Config,
    readonly compile: () => ts.Program,
    readonly configAt: (file: string) => Config | undefined,
  ) {
    const fileNames = [...config.rootFiles];
    const commandLine = { options: config.options, fileNames, errors: [] };
    for (const source of fileNames.filter((file) => !isDeclarationFile(file))) {
      const output = ts.getOutputFileNames(commandLine, source, false).find(isDeclarationFile);
      if (output) this.sources.set(absolutePath(output), source);
    }
  }

  /** Its own files, and those of the projects behind it, whose constants it may pass on. */
  get inputs(): string[] {
    const configs = new Set([this.config]);
    for (const { references } of configs) {
      for (const next of references.map(this.configAt)) if (next) configs.add(next);
    }
    return [...configs].flatMap(({ file, rootFiles }) => [file, ...rootFiles]);
  }

  /** A build leaves alone an output that has not changed, but always writes its own record. */
  isBuilt(output: string): boolean {
    this.#lastEdit ??= this.inputs.reduce((last, it) => Math.max(last, timeOf(it)), 0);
    this.#lastBuild ??= timeOfLastBuild(this.config);
    return timeOf(output) > 0 && Math.max(timeOf(output), this.#lastBuild) > this.#lastEdit;
  }

  /** What `tsc` would write. Nothing if references form a cycle, which `tsc` reports. */
  declarationsFor(output: string): string | undefined {
    if (this.#isCompiling) return undefined;
    this.#isCompiling = true;
    try {
      this.#program ??= this.compile();
    } finally {
      this.#isCompiling = false;
    }
    const source = this.#program.getSourceFile(this.sources.get(output)!);
    let text: string | undefined;
    if (source) this.#program.emit(source, (_name, written) => (text = written), undefined, true);
    return text;
  }
}

/**
 * The real disk, as it will be after `tsc -b`: where a referenced project's declarations are missing
 * or stale, they are made from its source. `onRead` hears of the files that this relies on.
 */
export function diskAfterBuild(
  config: Config,
  compile: Compile,
  onRead: (file: string) => void,
): Disk {
  const references: Reference[] = [];
  const heard = new Set<Reference>();
  const configAt = (file: string): Config | undefined =>
    references.find(({ config }) => config.file === realPath(file))?.config;
  const ownerOf = (file: string): Reference | undefined =>
    isDeclarationFile(file) ? references.find(({ sources }) => sources.has(file)) : undefined;
  const disk: Disk = {
    read(file) {
      const owner = ownerOf(file);
      if (!owner) return REAL_DISK.read(file);
      if (!heard.has(owner)) owner.inputs.forEach((input) => onRead(input));
      heard.add(owner);
      const text = owner.isBuilt(file) ? undefined : owner.declarationsFor(file);
      return text === undefined ? REAL_DISK.read(file) : { text, isGarbled: false };
    },
    // A workspace's packages are looked for through their links.
    isFile: (file) =>
      REAL_DISK.isFile(file) || (isDeclarationFile(file) && !!ownerOf(realPath(file))),
    isFolder: (folder) => REAL_DISK.isFolder(folder) || holdsOutput(realPath(folder)),
    sourceOf: (file) => ownerOf(file)?.sources.get(file),
    mayBeReferenced: (file) =>
      references.some(({ config }) => config.searchedFolders.some((it) => isInside(it, file))),
  };
  const holdsOutput = (folder: string): boolean =>
    references.some(({ sources }) => [...sources.keys()].some((it) => isInside(folder, it)));

  const files = new Set(config.references.map(realPath));
  for (const file of files) {
    // A reference that leads nowhere is for `tsc` to report.
    if (file === config.file || !REAL_DISK.isFile(file)) continue;
    const referenced = readConfig(file, onRead);
    references.push(new Reference(referenced, () => compile(referenced, disk), configAt));
    for (const next of referenced.references) files.add(realPath(next));
  }
  return references.length ? disk : REAL_DISK;
}

/** `--noEmit` writes the record too, as does a build that fails, and both say what they left undone. */
function timeOfLastBuild({ options }: Config): number {
  const record = ts.getTsBuildInfoEmitOutputFilePath(options);
  const text = record && REAL_DISK.read(record)?.text;
  return text && !/"(affectedFilesPendingEmit|changeFileSet)":/.test(text) ? timeOf(record) : 0;
}

function timeOf(file: string | undefined): number {
  return (file && fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs) || 0;
}
