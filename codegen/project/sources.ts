import type { Files } from './files.js';
import type { Preview } from './preview.js';
import { isOurFile } from './packages.js';
import { isDeclarationFile } from './paths.js';
import { ts } from './typescript.js';

/** An import that leads out of what the tsconfig lists. */
interface OutsideImport {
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

  readonly #outsideImports = new WeakMap<Preview, OutsideImport[]>();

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
      let imports = this.#outsideImports.get(preview);
      if (!imports)
        this.#outsideImports.set(preview, (imports = this.#outsideImportsOf(file, preview)));
      for (const outside of imports) {
        reached.add(outside.file);
        if (!ts.isExternalModuleNameRelative(outside.specifier))
          entries.set(outside.specifier, outside.file);
      }
    }
    return { files: files.sort(), entries };
  }

  #outsideImportsOf(from: string, { specifiers }: Preview): OutsideImport[] {
    const imports: OutsideImport[] = [];
    for (const specifier of specifiers) {
      const file = this.#files.resolve(specifier, from)?.resolvedFileName;
      if (file && !this.#roots.has(file) && this.#isSource(file)) imports.push({ specifier, file });
    }
    if (!imports.length) return imports;
    // The preview also sees imports in comments and strings.
    const { importedFiles } = ts.preProcessFile(this.#files.read(from)!.text, true, true);
    return imports.filter((outside) =>
      importedFiles.some((each) => each.fileName === outside.specifier),
    );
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
