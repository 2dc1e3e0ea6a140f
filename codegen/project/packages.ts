import path from 'node:path';
import { findUp, relativePath } from './paths.js';
import { readSourceText } from './source-text.js';

export const PACKAGE_NAME = 'apollo-rxbus';

interface Package {
  readonly folder: string;
  readonly name: string;
}

/** The nearest package with a name. A nameless `package.json` often only sets the module type. */
export function packageOf(folder: string): Package | undefined {
  const manifest = findUp(folder, 'package.json');
  if (!manifest) return undefined;
  const home = path.posix.dirname(manifest);
  const name = nameIn(manifest);
  if (name) return { folder: home, name };
  return path.dirname(home) === home ? undefined : packageOf(path.dirname(home));
}

/** Whether the package around a folder lists ours among its dependencies, of whatever kind. */
export function mayUseOurs(folder: string): boolean {
  const owner = packageOf(folder);
  const manifest = owner && readSourceText(`${owner.folder}/package.json`);
  return !!manifest?.text.includes(`"${PACKAGE_NAME}"`);
}

const ownFolders = new Map<string, boolean>();

/** Whether a file is part of this package's run-time code, in whichever copy. */
export function isOurFile(file: string): boolean {
  const folder = path.posix.dirname(file);
  let isOurs = ownFolders.get(folder);
  if (isOurs === undefined) {
    const owner = folder.includes('/src') ? packageOf(folder) : undefined;
    isOurs =
      owner?.name === PACKAGE_NAME && /^(dist\/)?src\//.test(relativePath(owner.folder, file));
    ownFolders.set(folder, isOurs);
  }
  return isOurs;
}

/**
 * One of our files by its entry point and name, such as `view/decorators.ts`. That is the same in
 * every copy of the package, also in one that keeps its entry points straight under `src/`.
 */
export function pathInEntryPoint(ourFile: string): string {
  return ourFile.replace(/^.*\/src\/((app|frameworks|messaging|tools|core)\/)?/, '');
}

function nameIn(manifest: string): string | undefined {
  try {
    const { name } = JSON.parse(readSourceText(manifest)?.text ?? '') as { name?: unknown };
    return typeof name === 'string' ? name : undefined;
  } catch {
    return undefined;
  }
}
