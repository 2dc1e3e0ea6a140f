import { append } from '../../shared/append.js';
import type { Files } from '../../project/files.js';

interface Visited {
  readonly text: string | undefined;
  /** By specifier. */
  readonly imports: ReadonlyMap<string, string>;
}

/**
 * What some files import, in any number of steps, up to the installed packages. `read` can go
 * wherever the compiler does, so its result holds for as long as none of these changes.
 */
export class ImportGraph {
  readonly #files: Files;
  readonly #visited = new Map<string, Visited>();

  constructor(files: Files) {
    this.#files = files;
  }

  get files(): Iterable<string> {
    return this.#visited.keys();
  }

  /** Whether the file was added, and nothing that it leads to has changed since. */
  has(file: string): boolean {
    return this.#visited.has(file);
  }

  add(roots: Iterable<string>): void {
    const reached = new Set(roots);
    for (const file of reached) {
      if (this.#visited.has(file)) continue;
      const imports = this.#importsOf(file);
      this.#visited.set(file, { text: this.#files.read(file)?.text, imports });
      for (const target of imports.values()) {
        if (!this.#files.isInstalled(target)) reached.add(target);
      }
    }
  }

  /** Every import of a file that was added, and of the files that it leads to. */
  *importsFrom(root: string): Iterable<[specifier: string, file: string]> {
    const reached = new Set([root]);
    for (const file of reached) {
      for (const entry of this.#visited.get(file)?.imports ?? []) {
        reached.add(entry[1]);
        yield entry;
      }
    }
  }

  /** Drops the files that changed, and all that lead to them. */
  dropOutdated(layoutChanged: boolean): void {
    const importers = new Map<string, string[]>();
    const outdated = new Set<string>();
    for (const [file, { text, imports }] of this.#visited) {
      for (const target of imports.values()) append(importers, target, file);
      const isSame =
        this.#files.read(file)?.text === text &&
        (!layoutChanged || [...this.#importsOf(file)].join() === [...imports].join());
      if (!isSame) outdated.add(file);
    }
    for (const file of outdated) {
      this.#visited.delete(file);
      for (const importer of importers.get(file) ?? []) outdated.add(importer);
    }
  }

  #importsOf(file: string): Map<string, string> {
    const imports = new Map<string, string>();
    for (const specifier of this.#files.preview(file)?.specifiers ?? []) {
      const target = this.#files.resolveWritten(specifier, file);
      if (target) imports.set(specifier, target.resolvedFileName);
    }
    return imports;
  }
}
