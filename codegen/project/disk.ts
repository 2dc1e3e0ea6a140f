import { isFile, isFolder, isInside } from './paths.js';
import { readSourceText, type SourceText } from './source-text.js';

/** Where a project's files come from. */
export interface Disk {
  readonly read: (file: string) => SourceText | undefined;
  readonly isFile: (file: string) => boolean;
  readonly isFolder: (folder: string) => boolean;
  /** For a declaration file of a referenced project, the file that it is made from. */
  readonly sourceOf?: (file: string) => string | undefined;
  /** Whether a new file there may belong to a referenced project. */
  readonly mayBeReferenced?: (file: string) => boolean;
}

export const REAL_DISK: Disk = { read: readSourceText, isFile, isFolder };

/** The real disk, with these texts laid over it. */
export function diskWith(texts: ReadonlyMap<string, string>): Disk {
  return {
    read(file) {
      const text = texts.get(file)?.replace(/^\uFEFF/, '');
      return text === undefined ? readSourceText(file) : { text, isGarbled: false };
    },
    isFile: (file) => texts.has(file) || isFile(file),
    isFolder: (folder) => [...texts.keys()].some((it) => isInside(folder, it)) || isFolder(folder),
  };
}
