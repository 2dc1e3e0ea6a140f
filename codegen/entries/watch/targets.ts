import path from 'node:path';
import { DiagnosticError } from '../../shared/diagnostic.js';
import { SOURCE_FILE, type Generator } from '../../generate/generator.js';
import { findUp, isInside, isInstalled } from '../../project/paths.js';
import type { Project } from '../../project/project.js';

/** Where a change can matter: folders with all that is in them, and single files. */
interface Targets {
  readonly paths: ReadonlySet<string>;
  /** Where the compiler writes. */
  readonly outDir: string | undefined;
  /** The extensions of the other files that processors read, such as `.html`. */
  readonly extensions: readonly string[];
}

/** With `isScanned`, also what the project's imports lead to. */
export function targetsOf(generator: Generator, isScanned: boolean): Targets {
  let project: Project | undefined;
  let files: string[] = [];
  try {
    project = generator.project;
    if (isScanned)
      files = [...project.sources.files, ...generator.dependencies, ...generator.awaited];
  } catch (cause) {
    if (!(cause instanceof DiagnosticError)) throw cause;
  }
  const { configFiles, cwd } = generator;
  if (!project) {
    const paths = new Set(configFiles.size ? configFiles : [`${cwd}/tsconfig.json`]);
    return { paths, outDir: undefined, extensions: [] };
  }

  const { folder, searchedFolders, rootFiles, options } = project.config;
  const paths = new Set([folder]);
  const add = (file: string, targetFor = (it: string): string => it): void => {
    if (isInstalled(file) && !isInside(folder, file)) return;
    for (const target of paths) if (file === target || isCovered(target, file)) return;
    if (!file.startsWith(`${folder}/node_modules/`)) paths.add(targetFor(file));
  };
  for (const searched of searchedFolders) add(searched);
  for (const file of [...configFiles, project.out]) add(file);
  for (const file of [...rootFiles, ...files]) add(file, (it) => surroundingsOf(it, folder));
  // Sources may lie in `outDir`, if it is the project's own folder.
  const { outDir } = options;
  const isOnlyOutput = outDir && !rootFiles.some((file) => isInside(outDir, file));
  const others = [...generator.resources].filter((file) => !SOURCE_FILE.test(file));
  const extensions = [...new Set(others.map((file) => path.extname(file)))].sort();
  return { paths, outDir: isOnlyOutput ? outDir : undefined, extensions };
}

/** A watched folder's hidden folders and installed packages are left out. */
export function isCovered(folder: string, file: string): boolean {
  return isInside(folder, file) && !/\/(\.|node_modules(\/|$))/.test(file.slice(folder.length));
}

/** A file's package or folder, so that new neighbours are seen; but nothing above the project. */
export function surroundingsOf(file: string, project: string): string {
  const folder = path.posix.dirname(file);
  const manifest = findUp(folder, 'package.json');
  const choices = [...(manifest ? [path.posix.dirname(manifest)] : []), folder];
  return choices.find((each) => isCovered(each, file) && !isInside(each, `${project}/`)) ?? file;
}
