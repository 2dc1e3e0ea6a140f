import fs from 'node:fs';
import path from 'node:path';
import { DiagnosticError, error } from '../../shared/diagnostic.js';
import { isGenerated } from '../../project/preview.js';
import { isFolder } from '../../project/paths.js';
import { readSourceText } from '../../project/source-text.js';

/** Whether the file already holds `text`. Throws if it holds something of the user's. */
export function isCurrent(file: string, text: string, isOurs = isGenerated): boolean {
  const existing = readSourceText(file)?.text;
  if (isFolder(file) || (existing?.trim() && !isOurs(existing))) {
    const what = isFolder(file) ? 'this is a folder' : 'the generator did not write this file';
    const message = `${what}, so it is left alone; choose another --out, or move it away`;
    throw new DiagnosticError(error('foreign-output', file, message));
  }
  // Git may check the file out with CRLF.
  return existing?.replaceAll('\r\n', '\n') === text;
}

/** Readers see the old text or the new, never a part. */
export function writeAtomically(file: string, text: string): void {
  const draft = path.join(path.dirname(file), `.${path.basename(file)}.${crypto.randomUUID()}.tmp`);
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(draft, text);
    fs.renameSync(draft, file);
  } catch (cause) {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    const { code } = cause as NodeJS.ErrnoException;
    const message = `the file cannot be written (${code}); check its folder, or choose another --out`;
    throw new DiagnosticError(error('unwritable-output', file, message));
  }
}
