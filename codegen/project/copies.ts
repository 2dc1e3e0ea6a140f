import path from 'node:path';
import { displayPath, warning, type Diagnostic } from '../shared/diagnostic.js';
import { PACKAGE_NAME } from './packages.js';
import { findUp, isInstalled, realPath } from './paths.js';
import type { Project } from './project.js';
import { readSourceText } from './source-text.js';
import { ts } from './typescript.js';

interface Manifest {
  readonly name?: string;
  readonly dependencies?: Record<string, string>;
  readonly peerDependencies?: Record<string, string>;
  readonly devDependencies?: Record<string, string>;
}

/**
 * Warns of each dependency that has another copy of this package than the project has. Its
 * generated file and its `ApolloEvents` add their types to that copy, which the project never sees.
 */
export function checkCopies(project: Project): Diagnostic[] {
  const home = findUp(project.config.folder, 'package.json');
  const own = home && copyFor(project, home);
  if (!own) return [];
  return usersOfPackage(home).flatMap(([file, { name }]) => {
    const other = copyFor(project, file);
    if (!other || other.identity === own.identity) return [];
    const [theirs, ours] = [other, own].map(({ folder }) => displayPath(folder, project.cwd));
    const message =
      `${name ?? displayPath(file, project.cwd)} uses another copy of ${PACKAGE_NAME} (${theirs}) than this project (${ours}), ` +
      `so its payload types are lost here; give both the same version of ${PACKAGE_NAME} and of its peers, then run "pnpm dedupe" or "npm dedupe"`;
    return [warning('duplicate-package', home, message)];
  });
}

/** The copy that an import beside `manifest` leads to. Copies of one identity share their types. */
function copyFor(
  { files }: Project,
  manifest: string,
): { readonly identity: string; readonly folder: string } | undefined {
  const found = files.resolve(PACKAGE_NAME, manifest, () => ts.ModuleKind.ESNext);
  if (!found) return undefined;
  const folder = found.resolvedFileName.replace(/\/(dist\/)?src\/(core\/)?[^/]+$/, '');
  // The compiler takes two folders for one package if the version and those of the peers agree.
  return { identity: found.packageId ? JSON.stringify(found.packageId) : folder, folder };
}

/** The dependencies that name this package, and those behind them or behind a workspace's links. */
function usersOfPackage(home: string): [file: string, manifest: Manifest][] {
  const users: [string, Manifest][] = [];
  const reached = new Set([home]);
  for (const file of reached) {
    const manifest = readManifest(file);
    const isLinked = file === home || !isInstalled(file);
    const { dependencies, peerDependencies, devDependencies } = manifest;
    const names = Object.keys({
      ...dependencies,
      ...peerDependencies,
      ...(isLinked && devDependencies),
    });
    const isUser = names.includes(PACKAGE_NAME);
    if (isUser && file !== home) users.push([file, manifest]);
    if (!isUser && !isLinked) continue;
    for (const name of names.filter((each) => each !== PACKAGE_NAME)) {
      const found = findUp(path.posix.dirname(file), `node_modules/${name}/package.json`);
      if (found) reached.add(realPath(found));
    }
  }
  return users;
}

function readManifest(file: string): Manifest {
  try {
    return { ...(JSON.parse(readSourceText(file)?.text ?? '') as Manifest) };
  } catch {
    // A broken manifest is for the package manager to report.
    return {};
  }
}
