import { InMemoryFileSystemHost, Project as TsMorph, type RuntimeDirEntry } from 'ts-morph';
import type { Files } from '../../project/files.js';
import { ts } from '../../project/typescript.js';

/** Lets ts-morph read what the generator reads. Whatever it writes stays in memory. */
class FilesHost extends InMemoryFileSystemHost {
  /** The text that ts-morph has of each file. */
  readonly given = new Map<string, string>();

  constructor(public files: Files) {
    super();
  }

  override readFileSync(file: string): string {
    const text = this.files.read(file)?.text;
    if (text === undefined) return super.readFileSync(file);
    this.given.set(file, text);
    return text;
  }

  override fileExistsSync(file: string): boolean {
    return this.files.host.fileExists(file);
  }

  override directoryExistsSync(folder: string): boolean {
    return this.files.host.directoryExists(folder);
  }

  override realpathSync(file: string): string {
    return this.files.host.realpath(file);
  }

  override readDirSync(folder: string): RuntimeDirEntry[] {
    const kind = { isDirectory: true, isFile: false, isSymlink: false };
    return this.files.host
      .getDirectories(folder)
      .map((name) => ({ name: `${folder}/${name}`, ...kind }));
  }

  override getCurrentDirectory(): string {
    return this.files.folder;
  }
}

/** The ts-morph project behind the nodes that `read` gets. It parses a file again only if changed. */
export class MorphProject {
  readonly #host: FilesHost;
  readonly #project: TsMorph;

  constructor(files: Files) {
    const host = (this.#host = new FilesHost(files));
    this.#project = new TsMorph({
      fileSystem: host,
      compilerOptions: {
        ...files.options,
        types: files.options.types ?? ['*'],
        allowJs: true,
        // Imports are resolved below, and ts-morph does not tell CommonJS files from others.
        module: ts.ModuleKind.Preserve,
        moduleResolution: ts.ModuleResolutionKind.Bundler,
      },
      resolutionHost: () => ({
        resolveModuleNames: (specifiers, from) =>
          specifiers.map((specifier) => host.files.resolveWritten(specifier, from)),
      }),
    });
  }

  /**
   * The project with `roots` and their imports, as `files` has them now. The compiler keeps where
   * an unchanged file's imports led, so only the files that `isCurrent` vouches for are kept.
   */
  load(files: Files, roots: Iterable<string>, isCurrent: (file: string) => boolean): TsMorph {
    const { given } = this.#host;
    this.#host.files = files;
    for (const [file, text] of given) {
      const source = this.#project.getSourceFile(file);
      const isSame = files.read(file)?.text === text && source?.getFullText() === text;
      if (isSame && (isCurrent(file) || files.isInstalled(file))) continue;
      source?.forget();
      given.delete(file);
    }
    for (const file of roots) this.#project.addSourceFileAtPath(file);
    return this.#project;
  }
}
