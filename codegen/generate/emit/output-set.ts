import fs from 'node:fs';
import path from 'node:path';
import { DiagnosticError, error } from '../../shared/diagnostic.js';
import { isGenerated } from '../../project/preview.js';
import { readSourceText } from '../../project/source-text.js';
import { companionsIn } from './header.js';
import { isCurrent, writeAtomically } from './output-file.js';

/** What it takes to bring the disk in line with a run's outputs. */
export interface Changes {
  /** The new text, by path. */
  readonly written: ReadonlyMap<string, string>;
  readonly removed: readonly string[];
}

/**
 * `out` is the main file. `before` are the outputs of this process's last run. Throws if one of
 * the paths holds something of the user's, so that nothing is written then.
 */
export function changesFor(
  outputs: ReadonlyMap<string, string>,
  out: string,
  before: Iterable<string>,
): Changes {
  const written = new Map([...outputs].filter(([file, text]) => !isCurrent(file, text)));
  const folder = path.posix.dirname(out);
  const listed = companionsIn(readSourceText(out)?.text ?? '').map((name) => `${folder}/${name}`);
  const removed = [...new Set([...listed, ...before])].filter(
    (file) => !outputs.has(file) && isGenerated(readSourceText(file)?.text ?? ''),
  );
  return { written, removed };
}

export function applyChanges({ written, removed }: Changes): void {
  // First, since a file system that ignores case may take an old name for a new one.
  for (const file of removed) {
    try {
      fs.rmSync(file, { force: true });
    } catch (cause) {
      const message = `the file is no longer generated, but cannot be removed (${(cause as NodeJS.ErrnoException).code}); check its folder`;
      throw new DiagnosticError(error('unwritable-output', file, message));
    }
  }
  for (const [file, text] of written) writeAtomically(file, text);
}
