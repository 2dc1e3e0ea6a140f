import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { DiagnosticError, error } from '../../shared/diagnostic.js';

export interface Change {
  readonly file: string;
  readonly before: Buffer;
  readonly after: Buffer;
}

/** Keeps a byte-order mark. Throws for a file whose other bytes would not come back the same. */
export function changeOf(file: string, text: string): Change {
  const before = fs.readFileSync(file);
  if (!isUtf8(before) || before.subarray(0, 4).includes(0)) {
    throw new DiagnosticError(
      error(
        'encoding',
        file,
        'the file is not in UTF-8, so rewriting could garble it; save it as UTF-8',
      ),
    );
  }
  const mark = before.toString().startsWith('\uFEFF') ? '\uFEFF' : '';
  return { file, before, after: Buffer.from(mark + text) };
}

/** Writes all the files or none. They are written in place, which keeps their modes and links. */
export function save(changes: readonly Change[]): void {
  const opened: (Change & { handle: number })[] = [];
  let current = '';
  try {
    for (const change of changes)
      opened.push({ ...change, handle: fs.openSync((current = change.file), 'r+') });
    for (const { file, handle, after } of opened) {
      current = file;
      overwrite(handle, after);
    }
  } catch (cause) {
    const hasWritten = opened.length === changes.length;
    if (hasWritten) for (const { handle, before } of opened) overwrite(handle, before);
    const message = `the file cannot be written (${(cause as NodeJS.ErrnoException).code}); check its permissions`;
    throw new DiagnosticError(error('unwritable-file', current, message));
  } finally {
    for (const { handle } of opened) fs.closeSync(handle);
  }
}

function overwrite(handle: number, bytes: Buffer): void {
  for (let done = 0; done < bytes.length;)
    done += fs.writeSync(handle, bytes, done, bytes.length - done, done);
  fs.ftruncateSync(handle, bytes.length);
}
