import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { DiagnosticError, error } from '../shared/diagnostic.js';

export interface SourceText {
  /** Without a byte-order mark. */
  readonly text: string;
  /** Whether some bytes were not valid, and now stand as U+FFFD. */
  readonly isGarbled: boolean;
}

/** The one place where files are read and decoded. A missing file gives `undefined`. */
export function readSourceText(file: string): SourceText | undefined {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch (cause) {
    const { code = '' } = cause as NodeJS.ErrnoException;
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes(code)) return undefined;
    const message = `the file cannot be read (${code}); check its permissions`;
    throw new DiagnosticError(error('unreadable-file', file, message));
  }
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') {
    const message = 'the file is in UTF-32, which TypeScript cannot read; save it as UTF-8';
    throw new DiagnosticError(error('encoding', file, message));
  }
  if (encoding !== 'utf-8') {
    return { text: new TextDecoder(encoding).decode(bytes), isGarbled: false };
  }
  return { text: bytes.toString().replace(/^\uFEFF/, ''), isGarbled: !isUtf8(bytes) };
}

/** Code starts with a mark or with ASCII, so the zeros in its first bytes give the encoding. */
function encodingOf([a, b, c, d]: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  if (
    (a === 0 && b === 0 && (c === 0 || c === 0xfe)) ||
    ((b === 0 || b === 0xfe) && c === 0 && d === 0)
  )
    return 'utf-32';
  if ((a === 0xff && b === 0xfe) || (b === 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && c === 0)) return 'utf-16be';
  return 'utf-8';
}
