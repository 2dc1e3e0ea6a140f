import type { Files } from './files.js';
import type { Preview } from './preview.js';
import { isOurFile } from './packages.js';
import { isDeclarationFile } from './paths.js';
import { ts } from './typescript.js';

/** An import that leads out of what the tsconfig lists. */
interface Exit {
  readonly specifier: string;
  readonly file: string;
}

export interface Sources {
  /** The files that the tsconfig lists and the sources that they import, sorted. */
  readonly files: readonly string[];
  /** The files among them that are imported by a package name or an alias, with that name. */
  readonly entries: ReadonlyMap<string, string>;
}

/** Finds a project's source files, by following imports without parsing. */
export class SourceFinder {
  readonly #files: Files;
  readonly #roots: ReadonlySet<string>;

  readonly #exits = new WeakMap<Preview, Exit[]>();

  constructor(files: Files, roots: readonly string[]) {
    this.#files = files;
    this.#roots = new Set(roots);
  }

  find(): Sources {
    // Imports are quicker to follow to files that have been read.
    for (const root of this.#roots) this.#files.read(root);
    const reached = new Set(this.#roots);
    const files: string[] = [];
    const entries = new Map<string, string>();
    for (const file of reached) {
      const preview = this.#files.preview(file);
      if (!preview || preview.isGenerated) continue;
      files.push(file);
      let exits = this.#exits.get(preview);
      if (!exits) this.#exits.set(preview, (exits = this.#exitsOf(file, preview)));
      for (const exit of exits) {
        reached.add(exit.file);
        if (!ts.isExternalModuleNameRelative(exit.specifier))
          entries.set(exit.specifier, exit.file);
      }
    }
    return { files: files.sort(), entries };
  }

  #exitsOf(from: string, { specifiers }: Preview): Exit[] {
    const exits: Exit[] = [];
    for (const specifier of specifiers) {
      const file = this.#files.resolve(specifier, from)?.resolvedFileName;
      if (file && !this.#roots.has(file) && this.#isSource(file)) exits.push({ specifier, file });
    }
    if (!exits.length) return exits;
    // The preview also sees imports in comments and strings.
    const { importedFiles } = ts.preProcessFile(this.#files.read(from)!.text, true, true);
    return exits.filter((exit) => importedFiles.some((each) => each.fileName === exit.specifier));
  }

  #isSource(file: string): boolean {
    const pattern = this.#files.options.allowJs ? /\.[cm]?[jt]sx?$/ : /\.[cm]?tsx?$/;
    return (
      pattern.test(file) &&
      !isDeclarationFile(file) &&
      !this.#files.isInstalled(file) &&
      !isOurFile(file)
    );
  }
}
