import { formatDiagnostic, type Diagnostic } from '../../shared/diagnostic.js';

export const PLUGIN_NAME = 'apollo-rxbus';

/** In the shape that Rollup prints and Vite's overlay shows. */
interface BuildError extends Error {
  readonly id: string;
  readonly plugin: string;
  readonly stack: string;
  readonly loc?: { readonly file: string; readonly line: number; readonly column: number };
}

export function errorsIn(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

export function warningsIn(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'warning');
}

/** One error for all of them, since most bundlers stop at the first. */
export function toBuildError(errors: readonly Diagnostic[]): BuildError {
  // Vite's overlay puts its own excerpt for ours, whose last line it knows only by a line break.
  const message = errors.map((each) => `${formatDiagnostic(each)}\n`).join('\n');
  const { location } = errors[0]!;
  const place =
    typeof location === 'string'
      ? { id: location }
      : {
          id: location.file,
          loc: { file: location.file, line: location.line, column: location.column - 1 },
        };
  // The fault is in the user's code; a trace of ours would only bury it.
  return Object.assign(new Error(message), place, {
    plugin: PLUGIN_NAME,
    stack: '',
    hideStack: true,
  });
}

export function failOnErrors(diagnostics: readonly Diagnostic[]): void {
  const errors = errorsIn(diagnostics);
  if (errors.length) throw toBuildError(errors);
}
