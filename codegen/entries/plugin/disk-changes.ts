import fs from 'node:fs';
import { absolutePath } from '../../project/paths.js';

/** The coarsest clock that a file system in common use has. */
const CLOCK_STEP_MS = 2000;

/**
 * Finds what changed on disk between two builds. Bundlers report only the files that they bundle,
 * and only in watch mode; esbuild reports none.
 */
export class DiskChanges {
  /** `undefined` for a file that may have changed since it was read. */
  readonly #stamps = new Map<string, string | undefined>();
  #listed = new Set<string>();
  #polledAt = Date.now();

  /** Starts to follow files that were read since the last poll. */
  follow(files: Iterable<string>): void {
    for (const file of files)
      if (!this.#stamps.has(file)) this.#stamps.set(file, this.#stampOf(file));
  }

  /** The followed files that changed, and the scripts that are new in `folders`. */
  poll(folders: readonly string[]): string[] {
    this.#polledAt = Date.now();
    const changed: string[] = [];
    for (const [file, before] of this.#stamps) {
      const stamp = this.#stampOf(file);
      if (before === undefined || stamp !== before) changed.push(file);
      this.#stamps.set(file, stamp);
    }
    const listed = this.#listed;
    this.#listed = new Set(folders.flatMap(scriptsIn));
    return [...changed, ...[...this.#listed].filter((file) => !listed.has(file))];
  }

  #stampOf(file: string): string | undefined {
    try {
      const { ctimeMs, mtimeMs, size, ino } = fs.statSync(file);
      const isRecent = Math.max(ctimeMs, mtimeMs) > this.#polledAt - CLOCK_STEP_MS;
      return isRecent ? undefined : `${ino} ${ctimeMs} ${mtimeMs} ${size}`;
    } catch {
      return 'missing';
    }
  }
}

function scriptsIn(folder: string): string[] {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
  return entries.flatMap((entry) => {
    // A tsconfig's wildcards skip these too.
    if (entry.name[0] === '.' || entry.name === 'node_modules') return [];
    if (entry.isDirectory()) return scriptsIn(absolutePath(folder, entry.name));
    return /\.[cm]?tsx?$/.test(entry.name) ? [`${folder}/${entry.name}`] : [];
  });
}
