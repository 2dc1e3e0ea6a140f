import path from 'node:path';
import type { Project } from '../../project/project.js';
import { isTestFile } from '../check/test-modules.js';
import { declaringFileOf } from '../scan/declaring-file.js';
import { EVERYTHING } from '../scan/outline.js';
import { valueImportsOf } from '../scan/value-imports.js';

/**
 * Finds the modules that only `lazy` leads to. Their bindings have to load with them, or the
 * central binder would bring them into the first download. In doubt a module counts as eager:
 * that costs bytes, where the opposite would leave a class unbound.
 */
export class LazyModules {
  readonly #project: Project;
  readonly #lazy: ReadonlySet<string>;
  readonly #sources: ReadonlySet<string>;
  readonly #imports = new Map<string, string[]>();
  readonly #eager: ReadonlySet<string>;

  /** `lazy` and `eager` are the files that generated code imports in each way. */
  constructor(project: Project, lazy: readonly string[], eager: readonly string[]) {
    this.#project = project;
    this.#lazy = new Set(lazy);
    this.#sources = new Set(project.sources.files);
    const behindLazy = this.#reach(lazy);
    const isEntry = (file: string): boolean => {
      // What tests import is no part of the application's first download.
      if (isTestFile(project, file)) return false;
      // A lazy module may import the application's own entry point, which calls `init`.
      return !behindLazy.has(file) || (!this.#lazy.has(file) && this.#leadsToBinder(file));
    };
    this.#eager = this.#reach([...eager, ...project.sources.files.filter(isEntry)]);
  }

  /** The modules that load with these lazy ones, and not before. */
  behind(files: readonly string[]): Set<string> {
    return this.#reach(files, (file) => !this.#eager.has(file));
  }

  #leadsToBinder(start: string): boolean {
    const { files, out } = this.#project;
    // By name, since the file may not have been written yet.
    const stem = path.parse(out).name;
    const isBinder = (specifier: string): boolean =>
      path.posix.basename(specifier).replace(/\.[cm]?[jt]s$/, '') === stem;
    return [...this.#reach([start])].some((it) => files.preview(it)?.specifiers.some(isBinder));
  }

  #reach(roots: readonly string[], passes = (_file: string): boolean => true): Set<string> {
    const reached = new Set(roots.filter(passes));
    for (const file of reached) {
      for (const next of this.#importsOf(file)) if (passes(next)) reached.add(next);
    }
    return reached;
  }

  #importsOf(file: string): string[] {
    let imports = this.#imports.get(file);
    if (!imports) this.#imports.set(file, (imports = this.#findImports(file)));
    return imports;
  }

  #findImports(file: string): string[] {
    if (!this.#sources.has(file)) return [];
    const { files } = this.#project;
    return valueImportsOf(files.parse(file)!).flatMap(({ specifier, name, isReexport }) => {
      const target = files.resolve(specifier, file)?.resolvedFileName;
      if (!target || !this.#sources.has(target)) return [];
      // An index that passes a lazy class on does not use it; whoever imports it from there does.
      if (isReexport) return this.#lazy.has(target) ? [] : [target];
      if (name === EVERYTHING) return [...this.#passedOnBy(target)];
      return [target, (name && declaringFileOf(files, target, name)) ?? target];
    });
  }

  /** A module, and those whose exports it passes on. */
  #passedOnBy(start: string): Set<string> {
    const { files } = this.#project;
    const reached = new Set([start]);
    for (const file of reached) {
      for (const { specifier, isReexport } of valueImportsOf(files.parse(file)!)) {
        const target = isReexport && files.resolve(specifier, file)?.resolvedFileName;
        if (target && this.#sources.has(target)) reached.add(target);
      }
    }
    return reached;
  }
}
