import { append } from '../../shared/append.js';
import type { Sources } from '../../project/sources.js';
import { ts } from '../../project/typescript.js';
import type { ImportTracer } from './import-tracer.js';

type Entry = [specifier: string, file: string];

/** The package names and aliases through which a project reaches code that is not its own. */
export class PackageEntries {
  readonly #byImporter = new Map<string, Entry[]>();
  readonly #byTarget = new Map<string, Entry[]>();

  constructor({ followed }: ImportTracer, sources: Sources) {
    for (const [importer, targets] of followed) {
      for (const [specifier, target] of targets) {
        if (!target || ts.isExternalModuleNameRelative(specifier)) continue;
        append(this.#byImporter, importer, [specifier, target.resolvedFileName]);
      }
    }
    for (const entry of sources.entries) append(this.#byTarget, entry[1], entry);
  }

  /** Those that lead to a module's own files or its dependencies, the shortest first. */
  of(own: readonly string[], dependencies: readonly string[]): Map<string, string> {
    const involved = new Set([...own, ...dependencies]);
    const entries = own.flatMap((file) => [
      ...(this.#byImporter.get(file) ?? []).filter(([, target]) => involved.has(target)),
      ...(this.#byTarget.get(file) ?? []),
    ]);
    return new Map(entries.sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1)));
  }
}
