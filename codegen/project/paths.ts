import fs from 'node:fs';
import path from 'node:path';

/** Absolute and with forward slashes, as the compiler spells paths. */
export function absolutePath(...parts: string[]): string {
  return path.resolve(...parts).replaceAll(path.sep, '/');
}

/** Follows symbolic links in as much of the path as exists. */
export function realPath(file: string): string {
  try {
    return absolutePath(fs.realpathSync(file));
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file : absolutePath(realPath(folder), path.basename(file));
  }
}

export function relativePath(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, '/');
}

/** Where a relative import leads. It reads only the leading dots, and so is quicker than `join`. */
export function followRelative(from: string, specifier: string): string {
  let folder = from.slice(0, from.lastIndexOf('/'));
  let rest = specifier.startsWith('./') ? specifier.slice(2) : specifier;
  for (; rest.startsWith('../'); rest = rest.slice(3)) {
    folder = folder.slice(0, folder.lastIndexOf('/'));
  }
  return `${folder}/${rest}`;
}

export function isInside(folder: string, file: string): boolean {
  return file.startsWith(folder.endsWith('/') ? folder : `${folder}/`);
}

export function isInstalled(file: string): boolean {
  return file.includes('/node_modules/');
}

export function isDeclarationFile(file: string): boolean {
  return /\.d\.([cm]?ts|[^/.]+\.ts)$/.test(file);
}

export function isComponent(file: string): boolean {
  return /\.(vue|svelte)$/.test(file);
}

/** Whether the generated file may have this name. */
export function isOutputName(file: string): boolean {
  return /(?<!\.d)\.[cm]?ts$/.test(file);
}

export function isFile(file: string): boolean {
  return !!statOf(file)?.isFile();
}

export function isFolder(file: string): boolean {
  return !!statOf(file)?.isDirectory();
}

/** The nearest file of this name, in `folder` or above. */
export function findUp(folder: string, name: string): string | undefined {
  const file = absolutePath(folder, name);
  if (isFile(file)) return file;
  return path.dirname(folder) === folder ? undefined : findUp(path.dirname(folder), name);
}

function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
