import { append } from '../../shared/append.js';
import { relativePath } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import type { Sources } from '../../project/sources.js';

const TEST_FILE = /[.-](test|spec|stories)\.\w+$|(^|\/)(__tests__|__mocks__|tests?|e2e)\//;

/** By the sources, which are found anew after each change. */
const knownImporters = new WeakMap<Sources, Map<string, string[]>>();

export function isTestFile({ config }: Project, file: string): boolean {
  return TEST_FILE.test(relativePath(config.folder, file));
}

/** Whether a module is a test, or nothing but tests leads to it. */
export function isForTests(project: Project, file: string): boolean {
  const importers = importersIn(project);
  const reached = new Set([file]);
  for (const each of reached) {
    if (isTestFile(project, each)) continue;
    if (!importers.has(each)) return false;
    for (const importer of importers.get(each)!) reached.add(importer);
  }
  return [...reached].some((each) => isTestFile(project, each));
}

function importersIn({ files, sources }: Project): Map<string, string[]> {
  let importers = knownImporters.get(sources);
  if (importers) return importers;
  knownImporters.set(sources, (importers = new Map<string, string[]>()));
  for (const file of sources.files) {
    for (const specifier of files.preview(file)!.specifiers) {
      const target = files.resolve(specifier, file)?.resolvedFileName;
      if (target) append(importers, target, file);
    }
  }
  return importers;
}
