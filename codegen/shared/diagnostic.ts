import path from 'node:path';

/** A place in a file. Lines and columns count from 1. */
export interface Location {
  /** Absolute, with forward slashes. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The text of that line. */
  readonly sourceLine: string;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** A lasting name in kebab case, such as `static-member`. */
  readonly code: string;
  /** What is wrong, then how to mend it. */
  readonly message: string;
  /** A path alone when the whole file is meant. */
  readonly location: Location | string;
}

export function error(code: string, location: Location | string, message: string): Diagnostic {
  return { severity: 'error', code, message, location };
}

export function warning(code: string, location: Location | string, message: string): Diagnostic {
  return { severity: 'warning', code, message, location };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** Thrown for a problem after which nothing else can be done, such as a broken tsconfig. */
export class DiagnosticError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

/** The diagnostic of a `DiagnosticError`. Anything else is a bug, and is thrown on. */
export function diagnosticOf(cause: unknown): Diagnostic {
  if (cause instanceof DiagnosticError) return cause.diagnostic;
  throw cause;
}

/** `path:line:column - error CODE: message`, then the source line. Paths are relative to `cwd`. */
export function formatDiagnostic(diagnostic: Diagnostic, cwd = process.cwd()): string {
  const { severity, code, message, location } = diagnostic;
  const what = `${severity} ${code}: ${printable(message)}`;
  if (typeof location === 'string') return `${displayPath(location, cwd)} - ${what}`;

  const { file, line, column, sourceLine } = location;
  // A minified file has lines that would fill the terminal.
  const start = Math.max(0, column - 100);
  const excerpt = printable(sourceLine.slice(start, column + 100));
  const indent = excerpt.slice(0, column - 1 - start).replace(/[^\t]/g, ' ');
  const gutter = ' '.repeat(String(line).length);
  return [
    `${displayPath(file, cwd)}:${line}:${column} - ${what}`,
    `  ${line} | ${excerpt}`,
    `  ${gutter} | ${indent}^`,
  ].join('\n');
}

export function displayPath(file: string, cwd = process.cwd()): string {
  return printable(path.relative(cwd, file).replaceAll(path.sep, '/') || '.');
}

/** By file and position, without repeats. */
export function sortDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byKey = new Map<string, Diagnostic>();
  for (const diagnostic of diagnostics) {
    const { location, code, message } = diagnostic;
    const { file, line, column } =
      typeof location === 'string' ? { file: location, line: 0, column: 0 } : location;
    const position = [line, column].map((count) => String(count).padStart(9));
    byKey.set([file, ...position, code, message].join('\0'), diagnostic);
  }
  return [...byKey.keys()].sort().map((key) => byKey.get(key)!);
}

/** Keeps control characters in users' text from driving the terminal. */
function printable(text: string): string {
  return text.replace(/(?!\t)\p{Cc}/gu, '\uFFFD');
}
